package dev.rolegate.gateway.api;

import dev.rolegate.gateway.store.Finding;
import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.StoreCheck;
import dev.rolegate.gateway.store.Stores;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The stores that the configuration names. */
record StoreRoutes(Services services) {
  /** Its address is the operator's alone. */
  record StoreView(String name, boolean isDefault, boolean answers) {}

  /**
   * What a check found.
   *
   * @param passed false if a finding has failed. A gap is no failure
   */
  record StoreCheckView(String store, boolean passed, List<FindingView> findings) {}

  record FindingView(String feature, String support, String found, String gateway) {
    FindingView(Finding finding) {
      this(
          finding.feature(),
          finding.support().name().toLowerCase(Locale.ROOT),
          finding.found(),
          finding.gateway());
    }
  }

  List<Route> routes() {
    return List.of(
        Route.list(
            "/v1/stores", "List the stores that a bucket can be on", StoreView.class, this::list),
        Route.act(
            "/v1/stores/{id}/check",
            "Try a store's features in scratch buckets",
            StoreCheckView.class,
            this::check));
  }

  private Page<StoreView> list(Call call) {
    Stores stores = services.buckets().stores();
    Map<String, Boolean> answers = stores.answers().join();
    return Page.of(
        call,
        answers.keySet().stream(),
        name -> name,
        name ->
            new StoreView(
                name,
                name.equals(stores.defaultStore().name()),
                answers.getOrDefault(name, false)));
  }

  private StoreCheckView check(Call call) {
    call.actor().requireOperator("check a store");
    OpenStore store = services.buckets().stores().chosen(Optional.of(call.id()));
    List<Finding> findings =
        new StoreCheck(store, services.loops().next(), services.management().clock()).run();
    return new StoreCheckView(
        store.name(),
        findings.stream().noneMatch(finding -> finding.support() == Finding.Support.FAILED),
        findings.stream().map(FindingView::new).toList());
  }
}
