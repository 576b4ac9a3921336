package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.support.problem.Problem;

/** Gives roles to groups, and takes them away. */
public final class PermitActions {
  private PermitActions() {}

  /** Creates a permit. This requires admin on the resource, and no permission on the group. */
  public static Permit create(
      Draft draft, Actor actor, String groupName, Role role, String resourceName) {
    Resource resource = actor.resolve(Resource.class, resourceName, Permission.IAM_PERMITS_CREATE);
    return draft.put(
        Permit.of(actor.named(Group.class, Kind.GROUP.qualify(groupName)), role, resource));
  }

  public static Permit delete(Draft draft, Actor actor, String id) {
    Permit permit = permit(actor, id, Permission.IAM_PERMITS_DELETE);
    Group group = actor.world().get(Group.class, permit.groupId());
    if (Founding.isDefault(group, permit)) {
      throw Problem.conflict(
          "the default group/" + group.name() + " keeps its role: remove its members instead");
    }
    draft.remove(permit);
    return permit;
  }

  public static Permit permit(Actor actor, String id, Permission permission) {
    return actor.entity(
        actor.world().find(Permit.class, new Id(id)),
        Permit::resourceId,
        permission,
        "the permit " + id);
  }

  public static Bucket setPolicy(Draft draft, Actor actor, Bucket bucket, Policy policy) {
    actor.require(Permission.STORAGE_BUCKET_POLICIES_MODIFY, bucket);
    return draft.put(bucket.withPolicy(policy));
  }
}
