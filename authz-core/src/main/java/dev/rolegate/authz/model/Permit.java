package dev.rolegate.authz.model;

import dev.rolegate.authz.role.Role;

/** Gives a group a role on a resource and on all below it. */
public record Permit(Id id, Id groupId, Role role, Id resourceId) implements Entity {
  public static Permit of(Group group, Role role, Resource resource) {
    return new Permit(Id.random("permit"), group.id(), role, resource.id());
  }
}
