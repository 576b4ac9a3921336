package dev.rolegate.gateway.manage.accessfile;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.state.audit.ChangeEvents;
import dev.rolegate.gateway.state.audit.DecidingGrant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Everything that a file names. Pruning keeps these. */
final class NamedEntities {
  private final Set<Id> ids = new HashSet<>();

  <T extends Entity> T add(T entity) {
    ids.add(entity.id());
    return entity;
  }

  void add(Id id) {
    ids.add(id);
  }

  /**
   * Removes all other members, mappings, permits, groups and accounts. The default groups keep
   * their roles. Linked users and their mapped memberships are the provider's to decide.
   *
   * @param decidedBy the permit that allowed pruning, looked up beforehand because pruning may
   *     remove it
   */
  void removeTheRest(Draft draft, Actor actor, DecidingGrant decidedBy) {
    Tenant tenant = actor.tenant();
    World world = draft.view();
    List<Entity> candidates = new ArrayList<>();
    List<Group> groups = world.all(Group.class, tenant.id());
    for (Group group : groups) {
      world.membersOf(group.id()).stream().filter(Membership::isDirect).forEach(candidates::add);
      candidates.addAll(world.providerGroupsOf(group.id()));
      world.permitsOf(group.id()).stream()
          .filter(permit -> !Founding.isDefault(group, permit) && !isOnDeletedBucket(permit, world))
          .forEach(candidates::add);
    }
    groups.stream().filter(group -> !Founding.isDefault(group)).forEach(candidates::add);
    world.all(Account.class, tenant.id()).stream()
        .filter(account -> world.linkOf(account.id()).isEmpty())
        .forEach(candidates::add);
    for (Entity entity : candidates) {
      if (!ids.contains(entity.id())) {
        actor
            .witness()
            .accept(ChangeEvents.anchorOf(entity), decidedBy.giving(permissionToRemove(entity)));
        draft.remove(entity);
      }
    }
  }

  private static Permission permissionToRemove(Entity entity) {
    if (entity instanceof Resource resource) {
      return switch (resource.kind()) {
        case GROUP -> Permission.IAM_GROUPS_DELETE;
        case USER -> Permission.IAM_USERS_DELETE;
        default -> Permission.IAM_SERVICE_ACCOUNTS_DELETE;
      };
    }
    return entity instanceof Permit
        ? Permission.IAM_PERMITS_DELETE
        : Permission.IAM_GROUPS_REMOVE_MEMBERS;
  }

  /** Permits on deleted buckets are in no file. They are kept so that an undelete restores them. */
  static boolean isOnDeletedBucket(Permit permit, World world) {
    return world.find(Bucket.class, permit.resourceId()).filter(Bucket::isDeleted).isPresent();
  }
}
