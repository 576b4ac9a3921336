package dev.rolegate.authz.model;

import dev.rolegate.authz.role.Role;
import java.util.List;

/** What every tenant starts with: a project, and a group for each general role. */
public record Founding(Tenant tenant, Project project, Group admins) {
  private static final List<Role> GENERAL_ROLES =
      List.of(Role.AUDITOR, Role.VIEWER, Role.EDITOR, Role.ADMIN);

  public static Founding ofTenant(Draft draft, String name) {
    Tenant tenant = draft.put(new Tenant(Kind.TENANT.newId(), name));
    draft.put(new Project(Kind.PROJECT.newId(), tenant.id(), Project.DEFAULT));
    for (Role role : GENERAL_ROLES) {
      Group group = draft.put(new Group(Kind.GROUP.newId(), tenant.id(), null, groupName(role)));
      draft.put(Permit.of(group, role, tenant));
    }
    return of(draft.view(), tenant);
  }

  /** Adds a service account of the default project to the admins. */
  public Account addAdmin(Draft draft, String name) {
    Account admin =
        draft.put(
            new ServiceAccount(Kind.SERVICE_ACCOUNT.newId(), tenant.id(), project.id(), name));
    draft.put(Membership.of(admins, admin));
    return admin;
  }

  /** Looks up the project and groups that an existing tenant started with. */
  public static Founding of(World world, Tenant tenant) {
    return new Founding(
        tenant,
        world.project(tenant.id(), Project.DEFAULT).orElseThrow(),
        world.group(tenant.id(), groupName(Role.ADMIN)).orElseThrow());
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
