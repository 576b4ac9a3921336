package dev.rolegate.authz.model;

import java.util.ArrayList;
import java.util.List;

/**
 * A mutable copy of the model, for one thread, from which the next {@link World} is made. It keeps
 * the model consistent: no reference dangles or crosses a tenant, and names are unique. It does not
 * check who may make a change.
 */
public final class Draft {
  private final World world;
  private final List<Change> changes = new ArrayList<>();

  public Draft(World origin) {
    world = new World(origin);
  }

  /** A live view of the draft, which reflects later changes. */
  public World view() {
    return world;
  }

  /** An immutable snapshot of the draft. */
  public World snapshot() {
    return new World(world);
  }

  /** The changes, in an order that never leaves a reference dangling. */
  public List<Change> changes() {
    return List.copyOf(changes);
  }

  public int changeCount() {
    return changes.size();
  }

  /** Adds the entity, or replaces the one with its id. */
  public <T extends Entity> T put(T entity) {
    Entity before = world.find(Entity.class, entity.id()).orElse(null);
    if (!entity.equals(before)) {
      Integrity.check(world, entity);
      if (before != null) {
        world.set(before, false);
      }
      world.set(entity, true);
      changes.add(new Change(before, entity));
    }
    return entity;
  }

  /**
   * Removes the entity, and all that refers to it, such as memberships, keys, permits and rules.
   */
  public void remove(Entity entity) {
    Integrity.checkRemoval(world, entity);
    Id id = entity.id();
    List<Entity> dependents = new ArrayList<>(world.keysOf(id));
    if (entity instanceof Project project) {
      world
          .permitsIn(project.tenantId())
          .filter(permit -> id.equals(world.resource(permit.resourceId()).projectId()))
          .forEach(dependents::add);
    }
    dependents.addAll(world.membershipsOf(id));
    dependents.addAll(world.membersOf(id));
    dependents.addAll(world.permitsOf(id));
    dependents.addAll(world.permitsOn(id));
    dependents.addAll(world.authorizedKeysOf(id));
    dependents.addAll(world.trustsOf(id));
    dependents.addAll(world.trustsIn(id));
    dependents.addAll(world.providerGroupsOf(id));
    dependents.addAll(world.loginsOf(id));
    world.linkOf(id).ifPresent(dependents::add);
    if (entity instanceof ProviderGroup mapping) {
      world.membersOf(mapping.groupId()).stream()
          .filter(member -> id.equals(member.providerGroupId()))
          .forEach(dependents::add);
    } else if (entity instanceof UserLink link) {
      world.membershipsOf(link.userId()).stream()
          .filter(membership -> !membership.isDirect())
          .forEach(dependents::add);
    }
    world.boundaryOf(id).ifPresent(dependents::add);
    world.revocationOf(id).ifPresent(dependents::add);
    dependents.forEach(this::remove);
    for (Bucket bucket : List.copyOf(world.bucketsWithRulesFor(id))) {
      put(bucket.withPolicy(bucket.policy().without(id)));
    }
    world
        .find(Entity.class, id)
        .ifPresent(
            current -> {
              world.set(current, false);
              changes.add(new Change(current, null));
            });
  }
}
