package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Creates and deletes groups, and changes who is in them. */
public final class GroupActions {
  private GroupActions() {}

  public static Group create(Draft draft, Actor actor, String name, Optional<String> projectName) {
    Resource parent =
        actor.resolve(
            Resource.class,
            projectName.map(Kind.PROJECT::qualify).orElse("tenant"),
            Permission.IAM_GROUPS_CREATE);
    if (projectName.isPresent() && !(parent instanceof Project)) {
      throw Problem.invalid(projectName.get() + " is not a project");
    }
    return draft.put(new Group(Kind.GROUP.newId(), parent.tenantId(), parent.projectId(), name));
  }

  /** Deletes the group with its memberships, permits and rules. */
  public static Group delete(Draft draft, Actor actor, String name) {
    Group group =
        actor.resolve(Group.class, Kind.GROUP.qualify(name), Permission.IAM_GROUPS_DELETE);
    if (Founding.isDefault(group)) {
      throw Problem.conflict(
          "group/"
              + group.name()
              + " is one of the tenant's default groups, and cannot be deleted");
    }
    draft.remove(group);
    return group;
  }

  public static Membership addMember(
      Draft draft, Actor actor, String groupName, String accountName, @Nullable Instant expiresAt) {
    Group group =
        actor.resolve(
            Group.class, Kind.GROUP.qualify(groupName), Permission.IAM_GROUPS_ADD_MEMBERS);
    actor.requireAdminOfReach(group);
    return draft.put(
        Membership.of(group, actor.named(Account.class, accountName)).until(expiresAt));
  }

  /**
   * Changes a membership's expiry. Extending it requires the rights to add the member, and
   * shortening it the rights to remove them.
   */
  public static Membership setExpiry(
      Draft draft, Actor actor, Membership membership, @Nullable Instant expiresAt) {
    Group group = actor.world().get(Group.class, membership.groupId());
    if (!membership.isDirect()) {
      throw Problem.conflict(
          "this membership comes from an identity provider, and each sign-in sets its expiry: add"
              + " the user as a direct member instead");
    }
    if (Expiries.isLater(expiresAt, membership.expiresAt())) {
      actor.require(Permission.IAM_GROUPS_ADD_MEMBERS, group);
      actor.requireAdminOfReach(group);
    } else {
      actor.require(Permission.IAM_GROUPS_REMOVE_MEMBERS, group);
    }
    return draft.put(membership.until(expiresAt));
  }

  public static Membership removeMember(Draft draft, Actor actor, String id) {
    Membership membership = membership(actor, id, Permission.IAM_GROUPS_REMOVE_MEMBERS);
    draft.remove(membership);
    return membership;
  }

  public static Membership membership(Actor actor, String id, Permission permission) {
    return actor.entity(
        actor.world().find(Membership.class, new Id(id)),
        Membership::groupId,
        permission,
        "the membership " + id);
  }
}
