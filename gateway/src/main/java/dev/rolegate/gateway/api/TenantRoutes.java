package dev.rolegate.gateway.api;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Tenants;
import dev.rolegate.gateway.problem.Problem;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Tenants, and the caller's own place in one. */
record TenantRoutes(Services services) {
  record NewTenant(String name) {}

  record TenantView(Id id, String name) {
    TenantView(Tenant tenant) {
      this(tenant.id(), tenant.name());
    }
  }

  record FoundedTenant(Id id, String name, KeyRoutes.IssuedKey adminKey) {}

  record Identity(
      String account,
      String tenant,
      String accessKeyId,
      @Nullable Instant keyExpiresAt,
      String project,
      List<String> groups,
      boolean operator) {}

  List<Route> routes() {
    return List.of(
        Route.get("/v1/whoami", "Show the caller", Identity.class, call -> whoami(call.actor())),
        Route.list(
            "/v1/tenants",
            "List tenants: all of them for an operator",
            TenantView.class,
            call -> Page.of(call, Tenants.visible(call.actor()), Tenant::name, TenantView::new)),
        Route.post(
            "/v1/tenants",
            "Create a tenant, with its first admin's key",
            NewTenant.class,
            FoundedTenant.class,
            this::create),
        Route.get("/v1/tenants/{id}", "Show a tenant", TenantView.class, TenantRoutes::show));
  }

  private FoundedTenant create(Call call, NewTenant body) {
    return call.change(
        (draft, actor) -> {
          AccessKeys.Issued issued = new Tenants(services.keys()).create(draft, actor, body.name());
          return new FoundedTenant(
              Tenants.named(draft.view(), body.name()).id(),
              body.name(),
              new KeyRoutes(services).issued(actor, issued, null));
        });
  }

  private static TenantView show(Call call) {
    return Tenants.visible(call.actor())
        .filter(tenant -> tenant.name().equals(call.id()) || tenant.id().value().equals(call.id()))
        .findFirst()
        .map(TenantView::new)
        .orElseThrow(() -> Problem.notFound("you can see no tenant " + call.id()));
  }

  private static Identity whoami(Actor actor) {
    AccessKey key = actor.caller().key();
    List<String> groups =
        actor.world().membershipsOf(actor.account().id()).stream()
            .filter(m -> m.holdsAt(actor.now()))
            .map(m -> actor.nameOf(m.groupId()))
            .sorted()
            .toList();
    return new Identity(
        actor.nameOf(actor.account()),
        actor.tenant().name(),
        key.accessKeyId(),
        key.expiresAt(),
        actor.nameOf(key.projectId()),
        groups,
        actor.isOperator());
  }
}
