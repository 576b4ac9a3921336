package dev.rolegate.gateway.admin.api;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.admin.session.PeopleServices;
import dev.rolegate.gateway.admin.session.ProviderSignIns;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.identity.oidc.CodeFlow;
import dev.rolegate.gateway.identity.oidc.ProviderProbe;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.IdentityProviders;
import dev.rolegate.gateway.manage.people.ProviderActions;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Identity providers, their mapped groups, and the links between their people and users. */
record ProviderRoutes(PeopleServices people) {
  /** A provider signs in only if it signs people in to the caller's tenant. */
  record ProviderView(String name, String issuer, boolean signsIn) {}

  /** The address at which people open the console. */
  record ProviderCheck(String consoleUrl) {}

  record ProviderReport(
      boolean ok, @Nullable String redirectUri, List<ProviderProbe.ProviderFinding> findings) {}

  record NewProviderGroup(String group, String provider, String providerGroup) {}

  record ProviderGroupView(Id id, String group, String provider, String providerGroup) {
    ProviderGroupView(Actor actor, ProviderGroup mapping) {
      this(mapping.id(), actor.nameOf(mapping.groupId()), mapping.provider(), mapping.name());
    }
  }

  record NewLink(String provider, String subject) {}

  List<ApiRoute> routes() {
    ProviderActions actions = people.providers();
    return List.of(
        ApiRoute.list(
            "/v1/providers", "List the identity providers", ProviderView.class, this::list),
        ApiRoute.post(
            "/v1/providers/{id}/check",
            "Try a provider's settings; for operators",
            ProviderCheck.class,
            ProviderReport.class,
            this::check),
        ApiRoute.list(
                "/v1/provider-groups",
                "List the providers' groups that are mapped to groups",
                ProviderGroupView.class,
                ProviderRoutes::mappings)
            .taking("group"),
        ApiRoute.post(
            "/v1/provider-groups",
            "Admit the people in a provider's group to a group",
            NewProviderGroup.class,
            ProviderGroupView.class,
            (call, body) ->
                call.change(
                    (draft, actor) ->
                        new ProviderGroupView(
                            actor,
                            actions.map(
                                draft,
                                actor,
                                body.group(),
                                body.provider(),
                                body.providerGroup())))),
        ApiRoute.delete(
            "/v1/provider-groups/{id}",
            "Remove a mapping, and the memberships that came from it",
            call -> call.change((draft, actor) -> ProviderActions.unmap(draft, actor, call.id()))),
        ApiRoute.put(
            "/v1/users/{id}/link",
            "Let a provider's person sign in as this user",
            NewLink.class,
            AccountRoutes.UserView.class,
            (call, body) ->
                call.change(
                    (draft, actor) ->
                        new AccountRoutes.UserView(
                            actor,
                            actions.link(
                                draft, actor, call.id(), body.provider(), body.subject())))),
        ApiRoute.delete(
            "/v1/users/{id}/link",
            "Remove a user's link, with its sign-ins and mapped memberships",
            call ->
                call.change((draft, actor) -> ProviderActions.unlink(draft, actor, call.id()))));
  }

  /**
   * Only operators see the providers of other tenants' people, because an issuer can name its
   * owner.
   */
  private ListPage<ProviderView> list(ApiCall call) {
    Actor actor = call.actor();
    Predicate<IdentityProvider> signsIn =
        provider -> IdentityProviders.signsIn(provider, actor.tenant());
    return ListPage.of(
        call,
        people.providers().providers().all().stream()
            .filter(
                provider ->
                    provider.client() == null || signsIn.test(provider) || actor.isOperator()),
        IdentityProvider::name,
        provider -> new ProviderView(provider.name(), provider.issuer(), signsIn.test(provider)));
  }

  private static ListPage<ProviderGroupView> mappings(ApiCall call) {
    Actor actor = call.actor();
    return ListPage.of(
        call,
        GroupRoutes.groupsOf(call, actor)
            .flatMap(group -> actor.world().providerGroupsOf(group.id()).stream()),
        mapping ->
            actor.nameOf(mapping.groupId()) + " " + mapping.provider() + " " + mapping.name(),
        mapping -> new ProviderGroupView(actor, mapping));
  }

  private ProviderReport check(ApiCall call, ProviderCheck body) {
    Actor actor = call.actor();
    actor.requireOperator("check identity providers");
    String console = body.consoleUrl().replaceFirst("/$", "");
    if (!ProviderSignIns.isOrigin(console)) {
      throw Problem.invalid(
          "the console's address must be such as https://rolegate.example.com, with no path");
    }
    IdentityProvider provider = people.providers().providers().named(call.id());
    List<ProviderProbe.ProviderFinding> findings =
        new ArrayList<>(List.of(ProviderProbe.keys(provider)));
    CodeFlow flow = people.signIns().flowOf(provider.name()).orElse(null);
    if (flow != null) {
      findings.addAll(ProviderProbe.signIn(flow, flow.redirectUri(console)));
      findings.add(groupsOf(flow, actor.world()));
    }
    return new ProviderReport(
        findings.stream().allMatch(ProviderProbe.ProviderFinding::ok),
        flow == null ? null : flow.redirectUri(console),
        findings);
  }

  private static ProviderProbe.ProviderFinding groupsOf(CodeFlow flow, World world) {
    String name = flow.client().tenant();
    Tenant tenant = world.tenant(name).orElse(null);
    if (tenant == null) {
      return new ProviderProbe.ProviderFinding(
          "tenant", false, "the tenant " + name + " does not exist");
    }
    long count =
        world.providerGroupsIn(tenant.id()).stream()
            .filter(mapping -> mapping.provider().equals(flow.provider().name()))
            .count();
    return new ProviderProbe.ProviderFinding(
        "groups",
        count > 0,
        count > 0
            ? "mapped in the tenant " + name + ": " + count
            : "none is mapped, so no new person can sign in: add provider_groups to a group of the"
                + " tenant "
                + name);
  }
}
