package dev.rolegate.authz.model;

import dev.rolegate.authz.role.Role;
import java.util.List;

/** What every tenant starts with: a project, and a group for each general role. */
public record Founding(Tenant tenant, Project project, Group admins) {
  private static final List<Role> GENERAL_ROLES =
      List.of(Role.AUDITOR, Role.VIEWER, Role.EDITOR, Role.ADMIN);

  public static Founding ofTenant(Draft draft, String name) {
    Tenant tenant = draft.put(new Tenant(Kind.TENANT.newId(), name));
    Project project = draft.put(new Project(Kind.PROJECT.newId(), tenant.id(), Project.DEFAULT));
    for (Role role : GENERAL_ROLES) {
      Group group = draft.put(new Group(Kind.GROUP.newId(), tenant.id(), null, groupName(role)));
      draft.put(Permit.of(group, role, tenant));
    }
    Group admins = draft.view().group(tenant.id(), groupName(Role.ADMIN)).orElseThrow();
    return new Founding(tenant, project, admins);
  }

  /** Whether the group is one of the four that its tenant started with. */
  public static boolean isDefault(Group group) {
    return GENERAL_ROLES.stream().anyMatch(role -> groupName(role).equals(group.name()));
  }

  /** Whether the permit is the one that its group started with. */
  public static boolean isDefault(Group group, Permit permit) {
    return isDefault(group)
        && groupName(permit.role()).equals(group.name())
        && permit.resourceId().equals(group.tenantId());
  }

  private static String groupName(Role role) {
    return role.id() + "s";
  }
}
