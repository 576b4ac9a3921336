package dev.rolegate.gateway.admin.api;

import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.NameLookup;
import dev.rolegate.gateway.manage.PermitActions;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Permits, and the roles that they give. */
final class PermitRoutes {
  record NewPermit(String group, String role, String resource) {}

  record PermitView(Id id, String group, String role, String resource, List<String> warnings) {
    PermitView(Actor actor, Permit permit) {
      this(
          permit.id(),
          actor.nameOf(permit.groupId()),
          permit.role().id(),
          actor.nameOf(permit.resourceId()),
          NameLookup.warnings(Stream.of(permit.role())));
    }
  }

  record RoleView(String name, List<String> subRoles, List<String> permissions) {
    RoleView(Role role) {
      this(
          role.id(),
          role.subRoles().stream().map(Role::id).toList(),
          role.permissions().stream().map(Permission::id).toList());
    }
  }

  private PermitRoutes() {}

  static List<ApiRoute> routes() {
    return List.of(
        ApiRoute.list("/v1/permits", "List permits", PermitView.class, PermitRoutes::list)
            .taking("resource", "group"),
        ApiRoute.post(
            "/v1/permits",
            "Give a group a role on a resource",
            NewPermit.class,
            PermitView.class,
            (call, body) ->
                call.change(
                    (draft, actor) ->
                        new PermitView(
                            actor,
                            PermitActions.create(
                                draft,
                                actor,
                                body.group(),
                                NameLookup.role(body.role()),
                                body.resource())))),
        ApiRoute.get(
            "/v1/permits/{id}",
            "Show a permit",
            PermitView.class,
            call -> show(call.actor(), call.id())),
        ApiRoute.delete(
            "/v1/permits/{id}",
            "Revoke a permit",
            call -> call.change((draft, actor) -> PermitActions.delete(draft, actor, call.id()))),
        ApiRoute.list(
            "/v1/roles",
            "List roles",
            RoleView.class,
            call -> ListPage.of(call, Stream.of(Role.values()), Role::id, RoleView::new)),
        ApiRoute.get(
            "/v1/roles/{id}",
            "Show a role",
            RoleView.class,
            call -> new RoleView(NameLookup.role(call.id()))));
  }

  private static PermitView show(Actor actor, String id) {
    return new PermitView(actor, PermitActions.permit(actor, id, Permission.IAM_PERMITS_VIEW));
  }

  private static ListPage<PermitView> list(ApiCall call) {
    Actor actor = call.actor();
    World world = actor.world();
    Optional<String> groupName = call.parameter("group").map(Kind.GROUP::qualify);
    // Only callers who could see the group learn that it does not exist.
    Optional<Id> groupId =
        groupName
            .flatMap(
                name ->
                    actor.mayView(actor.tenant())
                        ? Optional.of(actor.named(Group.class, name))
                        : actor.find(name))
            .map(Resource::id);
    Stream<Permit> permits =
        call.parameter("resource")
            .map(
                name ->
                    world
                        .permitsOn(
                            actor.resolve(Resource.class, name, Permission.IAM_PERMITS_VIEW).id())
                        .stream())
            .orElseGet(
                () ->
                    world
                        .permitsIn(actor.tenant().id())
                        .filter(
                            permit ->
                                actor.may(
                                    Permission.IAM_PERMITS_VIEW,
                                    world.resource(permit.resourceId()))))
            .filter(permit -> groupName.isEmpty() || groupId.equals(Optional.of(permit.groupId())));
    return ListPage.of(
        call,
        permits,
        permit ->
            actor.nameOf(permit.resourceId())
                + " "
                + actor.nameOf(permit.groupId())
                + " "
                + permit.role(),
        permit -> new PermitView(actor, permit));
  }
}
