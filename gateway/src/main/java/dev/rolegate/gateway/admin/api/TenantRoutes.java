package dev.rolegate.gateway.admin.api;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.admin.session.ConsoleSessions;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.Session;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.SelfServiceKeys;
import dev.rolegate.gateway.manage.TenantActions;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.Durations;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tenants, and the caller's own place in one. */
record TenantRoutes(ApiServices services) {
  record NewTenant(String name) {}

  record TenantView(Id id, String name, String number) {
    TenantView(Tenant tenant) {
      this(tenant.id(), tenant.name(), tenant.number());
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
      boolean operator,
      EventAuthor.@Nullable SessionOrigin session,
      @Nullable List<String> boundaries,
      @Nullable String selfServiceKeys,
      @Nullable Boolean mayCreateOwnKey) {}

  record Held(List<String> permissions) {}

  /** The token goes after {@code /#link=} on the admin port. */
  record ConsoleLink(String token, Instant expiresAt) {
    @Override
    public String toString() {
      return "a link";
    }
  }

  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.get(
                "/v1/whoami/permissions",
                "List the caller's permissions on one resource, or on any resource",
                Held.class,
                TenantRoutes::held)
            .taking("resource"),
        ApiRoute.act(
            "/v1/console-links",
            "Make a one-time link that signs the caller in to the console",
            ConsoleLink.class,
            this::link),
        ApiRoute.get("/v1/whoami", "Show the caller", Identity.class, call -> whoami(call.self())),
        ApiRoute.list(
            "/v1/tenants",
            "List tenants; an operator sees all of them",
            TenantView.class,
            call ->
                ListPage.of(
                    call, TenantActions.visible(call.actor()), Tenant::name, TenantView::new)),
        ApiRoute.post(
            "/v1/tenants",
            "Create a tenant, with its first admin's key",
            NewTenant.class,
            FoundedTenant.class,
            this::create),
        ApiRoute.get("/v1/tenants/{id}", "Show a tenant", TenantView.class, TenantRoutes::show));
  }

  private FoundedTenant create(ApiCall call, NewTenant body) {
    return call.change(
        (draft, actor) -> {
          AccessKeyActions.Issued issued =
              new TenantActions(services.keys()).create(draft, actor, body.name());
          return new FoundedTenant(
              TenantActions.named(draft.view(), body.name()).id(),
              body.name(),
              new KeyRoutes(services).issued(actor, issued, null));
        });
  }

  private ConsoleLink link(ApiCall call) {
    ConsoleSessions.Ticket link = services.sessions().link(call.requester());
    return new ConsoleLink(link.secret().reveal(), link.expiresAt());
  }

  /**
   * A missing resource looks like one on which the caller has no direct permit. Under a boundary,
   * the admin API takes none of them.
   */
  private static Held held(ApiCall call) {
    Actor actor = call.self();
    if (!actor.caller().boundaries().isEmpty()) {
      return new Held(List.of());
    }
    World world = actor.world();
    Predicate<Permission> has =
        call.parameter("resource")
            .map(name -> actor.find(name).orElseGet(actor::tenant))
            .<Predicate<Permission>>map(resource -> permission -> actor.may(permission, resource))
            .orElseGet(
                () -> {
                  Map<Kind, Set<Role>> roles =
                      world.membershipsOf(actor.account().id()).stream()
                          .filter(membership -> membership.holdsAt(actor.now()))
                          .flatMap(membership -> world.permitsOf(membership.groupId()).stream())
                          .collect(
                              Collectors.groupingBy(
                                  permit -> world.resource(permit.resourceId()).kind(),
                                  Collectors.mapping(Permit::role, Collectors.toSet())));
                  return permission ->
                      roles.entrySet().stream()
                          .anyMatch(
                              held ->
                                  held.getKey().givesUseTo(permission)
                                      && held.getValue().stream()
                                          .anyMatch(role -> role.grants(permission)));
                });
    return new Held(Stream.of(Permission.values()).filter(has).map(Permission::id).toList());
  }

  private static TenantView show(ApiCall call) {
    return TenantActions.visible(call.actor())
        .filter(tenant -> tenant.name().equals(call.id()) || tenant.id().value().equals(call.id()))
        .findFirst()
        .map(TenantView::new)
        .orElseThrow(() -> Problem.notFound("you can see no tenant " + call.id()));
  }

  private static Identity whoami(Actor actor) {
    Caller caller = actor.caller();
    Session session = caller.session();
    boolean narrowed = !caller.boundaries().isEmpty();
    List<String> groups =
        actor.world().membershipsOf(actor.account().id()).stream()
            .filter(m -> m.holdsAt(actor.now()))
            .map(m -> actor.nameOf(m.groupId()))
            .distinct()
            .sorted()
            .toList();
    return new Identity(
        actor.nameOf(actor.account()),
        actor.tenant().name(),
        caller.accessKeyId(),
        session != null ? session.expiresAt() : requireNonNull(caller.key()).expiresAt(),
        actor.nameOf(caller.projectId()),
        groups,
        actor.isOperator() && !narrowed,
        session == null ? null : session.origin(),
        narrowed ? caller.boundaries().names() : null,
        Optional.ofNullable(SelfServiceKeys.lifeFor(actor)).map(Durations::format).orElse(null),
        SelfServiceKeys.mayCreate(actor) ? Boolean.TRUE : null);
  }
}
