package dev.rolegate.authz.decision;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import java.util.stream.Stream;

/** The rules that keep anyone from gaining a right through management. */
public record Delegation(Decider decider) {
  /** Only the admin role can create permits, so that permission stands for the role. */
  public boolean isAdmin(Account account, Resource resource) {
    return decider.allows(account, Permission.IAM_PERMITS_CREATE, resource);
  }

  /** Whether the account is an admin of the first tenant. */
  public boolean isOperator(Account account) {
    return world().tenant(Tenant.FIRST).filter(tenant -> isAdmin(account, tenant)).isPresent();
  }

  /**
   * Whether the caller is an admin of everything that the group's permits and rules give access to.
   */
  public boolean administersReachOf(Account caller, Group group) {
    return administersReachOf(caller, group, world());
  }

  /**
   * Whether the caller may add members to the group as it is in that world, which may be a later
   * one.
   */
  public boolean mayAddMembers(Account caller, Group group, World reach) {
    return decider.allows(caller, Permission.IAM_GROUPS_ADD_MEMBERS, group)
        && administersReachOf(caller, group, reach);
  }

  private boolean administersReachOf(Account caller, Group group, World reach) {
    return isAdmin(caller, reach.get(Tenant.class, group.tenantId()))
        || Stream.concat(
                reach.permitsOf(group.id()).stream().map(p -> reach.resource(p.resourceId())),
                reach.bucketsWithRulesFor(group.id()).stream())
            .allMatch(resource -> isAdmin(caller, resource));
  }

  /**
   * Whether the caller is an admin of everything that the account's groups give access to. An
   * expired membership counts, because it can be renewed.
   */
  public boolean administersReachOf(Account caller, Account account) {
    return world().membershipsOf(account.id()).stream()
        .allMatch(m -> administersReachOf(caller, world().get(Group.class, m.groupId())));
  }

  /**
   * Whether the tenant has an admin whose membership never expires, with an active key that never
   * expires.
   */
  public boolean hasLastingAdmin(Tenant tenant) {
    return lastingAdmins(tenant)
        .flatMap(account -> world().keysOf(account.id()).stream())
        .anyMatch(key -> key.active() && key.expiresAt() == null);
  }

  /** The accounts that are admins of the tenant by a membership that never expires. */
  public Stream<Account> lastingAdmins(Tenant tenant) {
    return world().permitsOn(tenant.id()).stream()
        .filter(permit -> permit.role() == Role.ADMIN)
        .flatMap(permit -> world().membersOf(permit.groupId()).stream())
        .filter(membership -> membership.expiresAt() == null)
        .map(membership -> world().get(Account.class, membership.accountId()))
        .filter(account -> !account.blocked());
  }

  private World world() {
    return decider.world();
  }
}
