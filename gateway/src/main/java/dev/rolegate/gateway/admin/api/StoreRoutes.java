package dev.rolegate.gateway.admin.api;

import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.FeatureFinding;
import dev.rolegate.gateway.store.StoreCheck;
import dev.rolegate.gateway.store.Stores;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The stores that the configuration names. */
record StoreRoutes(ApiServices services) {
  /** The store's address is left out, because only the operator may know it. */
  record StoreView(String name, boolean isDefault, boolean answers) {}

  /**
   * What a check found.
   *
   * @param passed false if a finding has failed. A gap is no failure
   */
  record StoreCheckView(String store, boolean passed, List<FindingView> findings) {}

  record FindingView(String feature, String support, String found, String gateway) {
    FindingView(FeatureFinding finding) {
      this(
          finding.feature(),
          finding.support().name().toLowerCase(Locale.ROOT),
          finding.found(),
          finding.gateway());
    }
  }

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.list(
            "/v1/stores", "List the stores that a bucket can be on", StoreView.class, this::list),
        ApiRoute.act(
            "/v1/stores/{id}/check",
            "Test a store's features in temporary buckets",
            StoreCheckView.class,
            this::check));
  }

  private ListPage<StoreView> list(ApiCall call) {
    Stores stores = services.buckets().stores();
    Map<String, Boolean> answers = stores.answers().join();
    return ListPage.of(
        call,
        answers.keySet().stream(),
        name -> name,
        name ->
            new StoreView(
                name,
                name.equals(stores.defaultStore().name()),
                answers.getOrDefault(name, false)));
  }

  private StoreCheckView check(ApiCall call) {
    call.actor().requireOperator("check a store");
    ConnectedStore store = services.buckets().stores().chosen(Optional.of(call.id()));
    List<FeatureFinding> findings =
        new StoreCheck(store, services.loops().next(), services.management().clock()).run();
    return new StoreCheckView(
        store.name(),
        findings.stream().noneMatch(finding -> finding.support() == FeatureFinding.Support.FAILED),
        findings.stream().map(FindingView::new).toList());
  }
}
