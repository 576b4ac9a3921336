package dev.rolegate.gateway.admin.api;

import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Expiries;
import dev.rolegate.gateway.manage.GroupActions;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Groups and their memberships. */
final class GroupRoutes {
  record NewGroup(String name, @Nullable String project) {}

  record GroupView(Id id, String name, @Nullable String project, long members) {
    GroupView(Actor actor, Group group) {
      this(
          group.id(),
          group.name(),
          group.projectId() == null ? null : actor.nameOf(group.projectId()),
          actor.world().membersOf(group.id()).stream()
              .map(Membership::accountId)
              .distinct()
              .count());
    }
  }

  record NewMembership(String group, String account, @Nullable Instant expiresAt) {}

  record MembershipUpdate(RecordJson.Expiry expiresAt, String version) {}

  /** The provider and its group are null for a direct member. */
  record MembershipView(
      Id id,
      String group,
      String account,
      @Nullable Instant expiresAt,
      boolean expired,
      String version,
      @Nullable String provider,
      @Nullable String providerGroup) {
    MembershipView(Actor actor, Membership membership) {
      this(
          actor,
          membership,
          Optional.ofNullable(membership.providerGroupId())
              .map(id -> actor.world().get(ProviderGroup.class, id)));
    }

    private MembershipView(Actor actor, Membership membership, Optional<ProviderGroup> mapping) {
      this(
          membership.id(),
          actor.nameOf(membership.groupId()),
          actor.nameOf(membership.accountId()),
          membership.expiresAt(),
          !membership.holdsAt(actor.now()),
          EntityVersions.of(membership),
          mapping.map(ProviderGroup::provider).orElse(null),
          mapping.map(ProviderGroup::name).orElse(null));
    }
  }

  private GroupRoutes() {}

  static List<ApiRoute> routes() {
    return List.of(
        ApiRoute.list(
                "/v1/groups",
                "List groups",
                GroupView.class,
                call -> ListPage.ofVisible(call, Group.class, GroupView::new))
            .taking("project", "search"),
        ApiRoute.post(
            "/v1/groups",
            "Create a group, of the tenant or of a project",
            NewGroup.class,
            GroupView.class,
            (call, body) ->
                call.change(
                    (draft, actor) ->
                        new GroupView(
                            actor,
                            GroupActions.create(
                                draft, actor, body.name(), Optional.ofNullable(body.project()))))),
        ApiRoute.get(
            "/v1/groups/{id}",
            "Show a group",
            GroupView.class,
            call -> show(call.actor(), call.id())),
        ApiRoute.delete(
            "/v1/groups/{id}",
            "Delete a group, with its permits and rules",
            call -> call.change((draft, actor) -> GroupActions.delete(draft, actor, call.id()))),
        ApiRoute.list(
                "/v1/memberships",
                "List memberships",
                MembershipView.class,
                GroupRoutes::memberships)
            .taking("group", "account"),
        ApiRoute.post(
            "/v1/memberships",
            "Add an account to a group",
            NewMembership.class,
            MembershipView.class,
            GroupRoutes::add),
        ApiRoute.get(
            "/v1/memberships/{id}",
            "Show a membership",
            MembershipView.class,
            call -> showMembership(call.actor(), call.id())),
        ApiRoute.put(
            "/v1/memberships/{id}",
            "Change a membership's expiry",
            MembershipUpdate.class,
            MembershipView.class,
            GroupRoutes::update),
        ApiRoute.delete(
            "/v1/memberships/{id}",
            "Remove an account from a group",
            call ->
                call.change((draft, actor) -> GroupActions.removeMember(draft, actor, call.id()))));
  }

  private static GroupView show(Actor actor, String name) {
    return new GroupView(actor, actor.view(Group.class, Kind.GROUP, name));
  }

  private static MembershipView showMembership(Actor actor, String id) {
    return new MembershipView(
        actor, GroupActions.membership(actor, id, Permission.IAM_GROUPS_VIEW));
  }

  /** The group that the call names, or else all that the caller may view. */
  static Stream<Group> groupsOf(ApiCall call, Actor actor) {
    return call.parameter("group")
        .map(name -> Stream.of(actor.view(Group.class, Kind.GROUP, name)))
        .orElseGet(() -> actor.visible(Group.class));
  }

  private static ListPage<MembershipView> memberships(ApiCall call) {
    Actor actor = call.actor();
    Optional<String> accountName = call.parameter("account");
    Optional<Id> accountId = accountName.flatMap(actor::find).map(Resource::id);
    Stream<Membership> memberships =
        groupsOf(call, actor)
            .flatMap(group -> actor.world().membersOf(group.id()).stream())
            .filter(
                membership ->
                    accountName.isEmpty() || accountId.equals(Optional.of(membership.accountId())));
    return ListPage.of(
        call,
        memberships,
        m ->
            actor.nameOf(m.groupId())
                + (m.isDirect() ? " " : " ~")
                + actor.nameOf(m.accountId())
                + (m.isDirect() ? "" : " " + m.id()),
        m -> new MembershipView(actor, m));
  }

  private static MembershipView add(ApiCall call, NewMembership body) {
    return call.change(
        (draft, actor) ->
            new MembershipView(
                actor,
                GroupActions.addMember(
                    draft,
                    actor,
                    body.group(),
                    body.account(),
                    Expiries.ahead(body.expiresAt(), actor))));
  }

  private static MembershipView update(ApiCall call, MembershipUpdate body) {
    return call.change(
        (draft, actor) -> {
          Membership membership =
              GroupActions.membership(actor, call.id(), Permission.IAM_GROUPS_VIEW);
          EntityVersions.require(body.version(), EntityVersions.of(membership));
          return new MembershipView(
              actor,
              GroupActions.setExpiry(
                  draft, actor, membership, Expiries.ahead(body.expiresAt().at(), actor)));
        });
  }
}
