package dev.rolegate.authz.decision;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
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
   * Whether the caller is an admin of everything that the group gives access to: by its permits and
   * rules, and through the service accounts that trust it.
   */
  public boolean administersReachOf(Account caller, Group group) {
    return administersReachOf(caller, List.of(group.id()), world());
  }

  /**
   * Whether the caller is an admin of everything that the account's groups give access to. An
   * expired membership counts, because it can be renewed.
   */
  public boolean administersReachOf(Account caller, Account account) {
    return administersReachOf(caller, groupsOf(account.id(), world()), world());
  }

  private boolean administersReachOf(Account caller, List<Id> groupIds, World reach) {
    Set<Id> seen = new HashSet<>(groupIds);
    for (Deque<Id> left = new ArrayDeque<>(seen); !left.isEmpty(); ) {
      Group group = reach.get(Group.class, left.remove());
      if (isAdmin(caller, reach.get(Tenant.class, group.tenantId()))) {
        continue;
      }
      List<Id> accountIds = reach.trustsIn(group.id()).stream().map(Trust::accountId).toList();
      if (!Stream.concat(
              Stream.concat(
                      reach.permitsOf(group.id()).stream().map(Permit::resourceId),
                      accountIds.stream())
                  .map(reach::resource),
              reach.bucketsWithRulesFor(group.id()).stream())
          .allMatch(resource -> isAdmin(caller, resource))) {
        return false;
      }
      accountIds.stream()
          .flatMap(id -> groupsOf(id, reach).stream())
          .filter(seen::add)
          .forEach(left::add);
    }
    return true;
  }

  /**
   * Whether the caller may add members to the group as it is in that world, which may be a later
   * one.
   */
  public boolean mayAddMembers(Account caller, Group group, World reach) {
    return decider.allows(caller, Permission.IAM_GROUPS_ADD_MEMBERS, group)
        && administersReachOf(caller, List.of(group.id()), reach);
  }

  /** Whether the caller may create a key for the account, and so act as it. */
  public boolean mayCreateKeys(Account caller, Account account) {
    return decider.allows(caller, Permission.IAM_ACCESS_KEYS_CREATE, account)
        && administersReachOf(caller, account);
  }

  /**
   * Whether the tenant has an admin whose membership never expires, with an active key that never
   * expires. A boundary closes the admin API, so neither may have one.
   */
  public boolean hasLastingAdmin(Tenant tenant) {
    return lastingAdmins(tenant)
        .flatMap(account -> world().keysOf(account.id()).stream())
        .anyMatch(
            key ->
                key.active() && key.expiresAt() == null && world().boundaryOf(key.id()).isEmpty());
  }

  /** The accounts that are admins of the tenant by a membership that never expires. */
  public Stream<Account> lastingAdmins(Tenant tenant) {
    return world().permitsOn(tenant.id()).stream()
        .filter(permit -> permit.role() == Role.ADMIN)
        .flatMap(permit -> world().membersOf(permit.groupId()).stream())
        .filter(membership -> membership.expiresAt() == null)
        .map(membership -> world().get(Account.class, membership.accountId()))
        .filter(account -> !account.blocked() && world().boundaryOf(account.id()).isEmpty());
  }

  /** A provider can put a linked user into any mapped group, at a sign-in that nobody approves. */
  private static List<Id> groupsOf(Id accountId, World world) {
    Stream<Id> mapped =
        world.linkOf(accountId).isEmpty()
            ? Stream.empty()
            : world.providerGroupsIn(world.resource(accountId).tenantId()).stream()
                .map(ProviderGroup::groupId);
    return Stream.concat(world.membershipsOf(accountId).stream().map(Membership::groupId), mapped)
        .toList();
  }

  private World world() {
    return decider.world();
  }
}
