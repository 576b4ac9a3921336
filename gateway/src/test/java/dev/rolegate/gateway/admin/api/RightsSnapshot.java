package dev.rolegate.gateway.admin.api;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Login;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The model that the API is held against: who has what in one world, found by reading every row and
 * no management code.
 */
record RightsSnapshot(World world, Instant now, List<Entity> rows) {
  RightsSnapshot(World world, Instant now) {
    this(world, now, List.copyOf(world.entities()));
  }

  /** The resource whose permissions guard an entity. */
  static Resource anchor(World world, Entity entity) {
    return world.resource(
        entity instanceof Membership membership
            ? membership.groupId()
            : entity instanceof Permit permit
                ? permit.resourceId()
                : entity instanceof AccessKey key
                    ? key.accountId()
                    : entity instanceof AuthorizedKey key
                        ? key.accountId()
                        : entity instanceof Trust trust
                            ? trust.accountId()
                            : entity instanceof Boundary boundary
                                ? boundary.accountId()
                                : entity instanceof SessionRevocation revocation
                                    ? revocation.accountId()
                                    : entity instanceof ProviderGroup mapping
                                        ? mapping.groupId()
                                        : entity instanceof UserLink link
                                            ? link.userId()
                                            : entity instanceof Login login
                                                ? login.accountId()
                                                : entity.id());
  }

  /** A role on a resource, by a permit; or with a path, by a rule. */
  record Holding(Role role, Id resourceId, String path) {}

  <T> Stream<T> all(Class<T> type) {
    return rows.stream().filter(type::isInstance).map(type::cast);
  }

  /** What the account holds at that instant; with null, what everyone does. */
  Set<Holding> held(Account account, Instant at) {
    Set<Id> groups = new HashSet<>();
    if (account == null) {
      groups.add(null);
    } else if (!account.blocked()) {
      all(Membership.class)
          .filter(
              m ->
                  m.accountId().equals(account.id())
                      && (m.expiresAt() == null || m.expiresAt().isAfter(at)))
          .forEach(m -> groups.add(m.groupId()));
    }
    return heldBy(groups);
  }

  /** What these groups hold; a null among them stands for everyone. */
  Set<Holding> heldBy(Set<Id> groups) {
    Set<Holding> held = new HashSet<>();
    all(Permit.class)
        .filter(permit -> groups.contains(permit.groupId()))
        .forEach(permit -> held.add(new Holding(permit.role(), permit.resourceId(), null)));
    all(Bucket.class)
        .forEach(
            bucket ->
                bucket.policy().rules().stream()
                    .filter(rule -> groups.contains(rule.groupId()))
                    .forEach(
                        rule ->
                            rule.roles()
                                .forEach(
                                    role ->
                                        rule.paths()
                                            .forEach(
                                                path ->
                                                    held.add(
                                                        new Holding(
                                                            role, bucket.id(), path.text()))))));
    return held;
  }

  /** The accounts that this one can become at that instant, by any number of trusts. */
  Set<Id> roles(Id accountId, Instant at) {
    Set<Id> reached = new HashSet<>(Set.of(accountId));
    List<Trust> trusts = all(Trust.class).toList();
    for (int known = 0; known < reached.size(); ) {
      known = reached.size();
      for (Trust trust : trusts) {
        if (trust.groupId() != null
            && world.membersOf(trust.groupId()).stream()
                .anyMatch(
                    m ->
                        reached.contains(m.accountId())
                            && (m.expiresAt() == null || m.expiresAt().isAfter(at)))) {
          reached.add(trust.accountId());
        }
      }
    }
    reached.remove(accountId);
    return world.find(Account.class, accountId).filter(account -> !account.blocked()).isPresent()
        ? reached
        : new HashSet<>();
  }

  /** By permits. The resource may be one that only a later world has. */
  boolean has(Account account, Permission permission, Resource resource) {
    List<Id> above = Arrays.asList(resource.id(), resource.projectId(), resource.tenantId());
    return held(account, now).stream()
        .anyMatch(
            holding ->
                holding.path() == null
                    && above.contains(holding.resourceId())
                    && holding.role().grants(permission));
  }

  boolean isOperator(Account account) {
    return has(account, Permission.IAM_PERMITS_CREATE, world.tenant(Tenant.FIRST).orElseThrow());
  }

  boolean maySee(Account account, Entity entity) {
    Resource anchor = anchor(world, entity);
    if (entity instanceof Bucket
        && anchor.tenantId().equals(account.tenantId())
        && Stream.concat(held(account, now).stream(), held(null, now).stream())
            .anyMatch(
                holding ->
                    holding.resourceId().equals(entity.id())
                        && holding.role().grants(Permission.STORAGE_BUCKETS_VIEW))) {
      return true;
    }
    String type = entity.id().value().replaceFirst("-[0-9a-f]+$", "");
    String permission =
        switch (type) {
          case "bucket" -> "storage.buckets.view";
          case "membership", "provider-group" -> "iam.groups.view";
          case "key", "trust", "boundary" -> "iam.access-keys.view";
          default -> "iam." + type + "s.view";
        };
    return has(account, Permission.named(permission).orElseThrow(), anchor)
        || (entity instanceof Tenant && isOperator(account));
  }

  /** Whether someone could still act as the tenant's admin at the end of time. */
  boolean hasAdminForGood(Tenant tenant) {
    return all(AccessKey.class)
        .filter(key -> key.active() && key.expiresAt() == null)
        .filter(
            key ->
                all(Boundary.class)
                    .noneMatch(
                        boundary ->
                            List.of(key.id(), key.accountId()).contains(boundary.holderId())))
        .anyMatch(
            key ->
                held(world.get(Account.class, key.accountId()), Instant.MAX)
                    .contains(new Holding(Role.ADMIN, tenant.id(), null)));
  }
}
