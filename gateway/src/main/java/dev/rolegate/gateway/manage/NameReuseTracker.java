package dev.rolegate.gateway.manage;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.state.ModelTransaction;
import dev.rolegate.gateway.state.NameHistory;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Updates the {@link NameHistory} for one change. An access file refers to things by name, so it
 * would give a deleted entity's rights to whoever has that name now.
 *
 * <p>A group has a history only for the accounts that trusted it. Only a tenant's admin can create
 * a tenant's group, and a project's group has no other access that its creator could not grant.
 *
 * @param before decides in the model before the change
 * @param maker null if the change only removes things, or is made by the system
 */
record NameReuseTracker(ModelTransaction transaction, Decider before, @Nullable Account maker) {
  void note() {
    List<Change> changes = transaction.draft().changes();
    changes.forEach(this::noteLoss);
    if (maker != null
        && !changes.isEmpty()
        && !new Delegation(before).isAdmin(maker, before.world().resource(maker.tenantId()))) {
      changes.forEach(change -> noteTaking(change, maker));
    }
  }

  private void noteLoss(Change change) {
    World world = before.world();
    Entity old = world.find(Entity.class, change.entity().id()).orElse(null);
    boolean removed = change.after() == null;
    if (old instanceof Membership membership && membership.isDirect() && removed) {
      if (after().find(Account.class, membership.accountId()).isEmpty()
          || !couldJoin(membership.groupId())) {
        lose(world.resource(membership.accountId()), membership.groupId());
      }
    } else if (old instanceof Bucket bucket && removed) {
      if (!world.permitsOn(bucket.id()).isEmpty() || !bucket.policy().rules().isEmpty()) {
        lose(bucket, bucket.projectId());
      }
    } else if (old instanceof Trust trust
        && trust.party() instanceof Trust.Members members
        && removed) {
      lose(world.resource(members.groupId()), trust.accountId());
    } else if (old instanceof Project project) {
      lose(project, project.id());
      accountsIn(world, project)
          .forEach(
              account ->
                  world
                      .membershipsOf(account.id())
                      .forEach(membership -> lose(account, membership.groupId())));
    }
    if (removed && old != null && !(old instanceof Permit)) {
      NameHistory.removeNamesake(transaction, old.id());
    }
  }

  private void noteTaking(Change change, Account by) {
    Entity made = change.after();
    if (made instanceof AccessKey key
        && opens(change.before(), key)
        && !(key.selfService() && key.accountId().equals(by.id()))) {
      take(key.id(), after().resource(key.accountId()), by);
    } else if (made instanceof AuthorizedKey key && extended(change, key.expiresAt())) {
      take(key.id(), after().resource(key.accountId()), by);
    } else if (made instanceof Trust trust) {
      take(trust.id(), after().resource(trust.accountId()), by);
    } else if (made instanceof UserLink link
        && change.before() == null
        && !link.userId().equals(by.id())) {
      take(link.id(), after().resource(link.userId()), by);
    } else if (made instanceof ProviderGroup mapping) {
      take(mapping.id(), after().resource(mapping.groupId()), by);
    } else if (made instanceof Membership membership
        && membership.isDirect()
        && extended(change, membership.expiresAt())) {
      take(membership.id(), after().resource(membership.groupId()), by);
    } else if (made instanceof Project project) {
      take(project.id(), project, by);
      accountsIn(after(), project).forEach(account -> take(account.id(), account, by));
    } else if (change.before() == null && (made instanceof Account || made instanceof Bucket)) {
      take(made.id(), (Resource) made, by);
    }
  }

  /** Whether the change gives someone new access to the key's account. */
  private static boolean opens(@Nullable Entity old, AccessKey key) {
    return !(old instanceof AccessKey was)
        || !was.sealedSecret().equals(key.sealedSecret())
        || (key.active() && !was.active())
        || Expiries.isLater(key.expiresAt(), was.expiresAt());
  }

  /** Whether the change creates a key or a membership, or makes it last longer. */
  private static boolean extended(Change change, @Nullable Instant expiry) {
    return change.before() instanceof AuthorizedKey key
        ? Expiries.isLater(expiry, key.expiresAt())
        : !(change.before() instanceof Membership old) || Expiries.isLater(expiry, old.expiresAt());
  }

  private void lose(Resource resource, Id placeId) {
    NameHistory.addFormerPlace(
        transaction,
        resource.tenantId(),
        ResourceNames.of(before.world(), resource),
        placeId,
        before.now());
  }

  private void take(Id entityId, Resource resource, Account by) {
    if (NameHistory.formerPlaces(
            transaction, resource.tenantId(), ResourceNames.of(after(), resource), before.now())
        .stream()
        .anyMatch(placeId -> !isEntitled(by, resource, placeId))) {
      NameHistory.addNamesake(
          transaction,
          resource.tenantId(),
          new NameHistory.Namesake(entityId, by.id(), resource.id()));
    }
  }

  /**
   * Whether the resource already has that membership or grant, or its creator could have given it.
   */
  private boolean isEntitled(Account by, Resource resource, Id placeId) {
    if (resource instanceof Account) {
      return after().membership(placeId, resource.id()).isPresent() || couldJoin(placeId);
    }
    if (resource instanceof Group) {
      return before
          .world()
          .find(Account.class, placeId)
          .filter(account -> new Delegation(before).mayCreateKeys(by, account))
          .isPresent();
    }
    return placeId.equals(resource.projectId())
        || (resource instanceof Bucket
            && before
                .world()
                .find(Project.class, placeId)
                .filter(project -> before.allows(by, Permission.STORAGE_BUCKETS_CREATE, project))
                .isPresent());
  }

  /** Whether the creator could have added an account to the group. */
  private boolean couldJoin(Id groupId) {
    Group group = before.world().find(Group.class, groupId).orElse(null);
    return maker != null
        && group != null
        && new Delegation(before).mayAddMembers(maker, group, before.world());
  }

  private World after() {
    return transaction.draft().view();
  }

  private static Stream<ServiceAccount> accountsIn(World world, Project project) {
    return world.all(ServiceAccount.class, project.tenantId()).stream()
        .filter(account -> account.projectId().equals(project.id()));
  }
}
