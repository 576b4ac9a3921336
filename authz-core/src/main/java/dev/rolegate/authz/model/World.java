package dev.rolegate.authz.model;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.role.Role;
import java.time.Instant;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One snapshot of the whole access model, safe to read from any thread. Only a {@link Draft}
 * writes, and only to a fork of its own.
 */
public final class World {
  /** A name within what makes it unique: a project, a tenant, or nothing for tenants. */
  private record Name(Kind kind, @Nullable Id scope, String name) {}

  private record Holding(Id groupId, Id resourceId) {}

  private record Subject(String issuer, String subject) {}

  private record Shelf(Id tenantId, Class<?> type) {}

  private static final List<Class<? extends Resource>> STORED =
      List.of(
          Tenant.class, Project.class, User.class, ServiceAccount.class, Group.class, Bucket.class);

  private final Table<Id, Entity> entities;
  private final Table<Name, Resource> names;
  private final Table<String, Bucket> buckets;
  private final Table<Id, Bucket> deletedBuckets;
  private final Table<Id, Tenant> tenants;
  private final Table<String, AccessKey> keys;
  private final Index<Shelf, Resource> resourcesByTenant;
  private final Index<Id, AccessKey> keysByAccount;
  private final Index<Id, Membership> membershipsByAccount;
  private final Index<Id, Membership> membershipsByGroup;
  private final Index<Id, Permit> permitsByGroup;
  private final Index<Id, Permit> permitsByResource;
  private final Index<Holding, Permit> permitsByHolding;
  private final Index<Id, Bucket> bucketsByRuleGroup;
  private final Index<Location, Bucket> bucketsByLocation;
  private final Index<Id, AuthorizedKey> authorizedKeysByAccount;
  private final Index<Id, Trust> trustsByAccount;
  private final Index<Id, Trust> trustsByGroup;
  private final Table<Id, Boundary> boundaries;
  private final Table<Id, SessionRevocation> revocations;
  private final Index<Id, ProviderGroup> providerGroupsByGroup;
  private final Table<Id, ProviderGroup> providerGroups;
  private final Table<Id, UserLink> linksByUser;
  private final Index<Subject, UserLink> linksBySubject;
  private final Index<Id, Login> loginsByAccount;

  /** Builds a world from stored entities, which were validated when they were first added. */
  public static World of(Iterable<? extends Entity> stored) {
    World world = new World();
    stored.forEach(entity -> world.set(entity, true));
    return new World(world);
  }

  /**
   * This world after stored changes, which were validated when they were first made.
   *
   * @param changed the ids of all that was added, replaced or removed
   * @param remaining those of them that exist now
   */
  public World with(Iterable<Id> changed, Iterable<? extends Entity> remaining) {
    World next = new World(this);
    changed.forEach(id -> next.find(Entity.class, id).ifPresent(old -> next.set(old, false)));
    remaining.forEach(entity -> next.set(entity, true));
    return new World(next);
  }

  /** An empty world. */
  public World() {
    entities = new Table<>();
    names = new Table<>();
    buckets = new Table<>();
    deletedBuckets = new Table<>();
    tenants = new Table<>();
    keys = new Table<>();
    resourcesByTenant = new Index<>();
    keysByAccount = new Index<>();
    membershipsByAccount = new Index<>();
    membershipsByGroup = new Index<>();
    permitsByGroup = new Index<>();
    permitsByResource = new Index<>();
    permitsByHolding = new Index<>();
    bucketsByRuleGroup = new Index<>();
    bucketsByLocation = new Index<>();
    authorizedKeysByAccount = new Index<>();
    trustsByAccount = new Index<>();
    trustsByGroup = new Index<>();
    boundaries = new Table<>();
    revocations = new Table<>();
    providerGroupsByGroup = new Index<>();
    providerGroups = new Table<>();
    linksByUser = new Table<>();
    linksBySubject = new Index<>();
    loginsByAccount = new Index<>();
  }

  World(World origin) {
    entities = new Table<>(origin.entities);
    names = new Table<>(origin.names);
    buckets = new Table<>(origin.buckets);
    deletedBuckets = new Table<>(origin.deletedBuckets);
    tenants = new Table<>(origin.tenants);
    keys = new Table<>(origin.keys);
    resourcesByTenant = new Index<>(origin.resourcesByTenant);
    keysByAccount = new Index<>(origin.keysByAccount);
    membershipsByAccount = new Index<>(origin.membershipsByAccount);
    membershipsByGroup = new Index<>(origin.membershipsByGroup);
    permitsByGroup = new Index<>(origin.permitsByGroup);
    permitsByResource = new Index<>(origin.permitsByResource);
    permitsByHolding = new Index<>(origin.permitsByHolding);
    bucketsByRuleGroup = new Index<>(origin.bucketsByRuleGroup);
    bucketsByLocation = new Index<>(origin.bucketsByLocation);
    authorizedKeysByAccount = new Index<>(origin.authorizedKeysByAccount);
    trustsByAccount = new Index<>(origin.trustsByAccount);
    trustsByGroup = new Index<>(origin.trustsByGroup);
    boundaries = new Table<>(origin.boundaries);
    revocations = new Table<>(origin.revocations);
    providerGroupsByGroup = new Index<>(origin.providerGroupsByGroup);
    providerGroups = new Table<>(origin.providerGroups);
    linksByUser = new Table<>(origin.linksByUser);
    linksBySubject = new Index<>(origin.linksBySubject);
    loginsByAccount = new Index<>(origin.loginsByAccount);
  }

  public <T> Optional<T> find(Class<T> type, Id id) {
    return Optional.ofNullable(entities.get(id)).filter(type::isInstance).map(type::cast);
  }

  /** The entity behind a reference, which must exist. */
  public <T> T get(Class<T> type, Id id) {
    return find(type, id).orElseThrow(() -> new ModelException(id + " does not exist"));
  }

  /** The resource behind a reference, which may be another service's. */
  public Resource resource(Id id) {
    if (id.value().indexOf('/') < 0) {
      return get(Resource.class, id);
    }
    String[] parts = id.value().split("/", 3);
    return new ServiceResource(get(Project.class, new Id(parts[0])), parts[1], parts[2]);
  }

  public Optional<Tenant> tenant(String name) {
    return named(Tenant.class, Kind.TENANT, null, name);
  }

  public Optional<Project> project(Id tenantId, String name) {
    return named(Project.class, Kind.PROJECT, tenantId, name);
  }

  public Optional<User> user(Id tenantId, String name) {
    return named(User.class, Kind.USER, tenantId, name);
  }

  public Optional<Group> group(Id tenantId, String name) {
    return named(Group.class, Kind.GROUP, tenantId, name);
  }

  public Optional<ServiceAccount> serviceAccount(Id projectId, String name) {
    return named(ServiceAccount.class, Kind.SERVICE_ACCOUNT, projectId, name);
  }

  /** The bucket of that name, in whichever tenant, deleted or not. */
  public Optional<Bucket> bucket(String name) {
    return Optional.ofNullable(buckets.get(name));
  }

  /** The bucket that S3 requests reach by that name. */
  public Optional<Bucket> liveBucket(String name) {
    return bucket(name).filter(bucket -> !bucket.isDeleted());
  }

  public Optional<Bucket> bucketAt(Location location) {
    return bucketsByLocation.get(location).stream().findFirst();
  }

  /** The buckets of every tenant, including deleted ones. */
  public Collection<Bucket> buckets() {
    return buckets.values();
  }

  public Collection<Bucket> deletedBuckets() {
    return deletedBuckets.values();
  }

  public Collection<Tenant> tenants() {
    return tenants.values();
  }

  public Optional<AccessKey> accessKey(String accessKeyId) {
    return Optional.ofNullable(keys.get(accessKeyId));
  }

  public Collection<Entity> entities() {
    return entities.values();
  }

  /** The tenant's resources of one type. */
  public <T extends Resource> List<T> all(Class<T> type, Id tenantId) {
    return STORED.stream()
        .filter(type::isAssignableFrom)
        .flatMap(stored -> resourcesByTenant.get(new Shelf(tenantId, stored)).stream())
        .map(type::cast)
        .toList();
  }

  public List<AccessKey> keysOf(Id accountId) {
    return keysByAccount.get(accountId);
  }

  public List<AuthorizedKey> authorizedKeysOf(Id accountId) {
    return authorizedKeysByAccount.get(accountId);
  }

  /** Who may act as the service account. */
  public List<Trust> trustsOf(Id accountId) {
    return trustsByAccount.get(accountId);
  }

  /** The trusts that name the group. */
  public List<Trust> trustsIn(Id groupId) {
    return trustsByGroup.get(groupId);
  }

  /** The boundary of an account or of an access key. */
  public Optional<Boundary> boundaryOf(Id holderId) {
    return Optional.ofNullable(boundaries.get(holderId));
  }

  public Optional<SessionRevocation> revocationOf(Id holderId) {
    return Optional.ofNullable(revocations.get(holderId));
  }

  /**
   * The account with that id, or the account of the key, link, membership or trust with that id.
   */
  public Account accountOf(Id id) {
    Entity entity = get(Entity.class, id);
    if (entity instanceof AccessKey key) {
      return get(Account.class, key.accountId());
    }
    if (entity instanceof AuthorizedKey key) {
      return get(Account.class, key.accountId());
    }
    if (entity instanceof UserLink link) {
      return get(Account.class, link.userId());
    }
    if (entity instanceof Membership membership) {
      return get(Account.class, membership.accountId());
    }
    return get(Account.class, entity instanceof Trust trust ? trust.accountId() : id);
  }

  public List<Membership> membershipsOf(Id accountId) {
    return membershipsByAccount.get(accountId);
  }

  public List<Membership> membersOf(Id groupId) {
    return membershipsByGroup.get(groupId);
  }

  /** The direct membership, whether or not it has expired. */
  public Optional<Membership> membership(Id groupId, Id accountId) {
    return membershipsOf(accountId).stream()
        .filter(m -> m.isDirect() && m.groupId().equals(groupId))
        .findFirst();
  }

  /** The membership, direct or mapped, by which the account stays in the group for longest. */
  public Optional<Membership> membershipAt(Id groupId, Id accountId, Instant now) {
    return membershipsOf(accountId).stream()
        .filter(m -> m.groupId().equals(groupId) && m.holdsAt(now))
        .max(Comparator.comparing(m -> requireNonNullElse(m.expiresAt(), Instant.MAX)));
  }

  public List<ProviderGroup> providerGroupsOf(Id groupId) {
    return providerGroupsByGroup.get(groupId);
  }

  /** The mappings of all the tenant's groups. */
  public List<ProviderGroup> providerGroupsIn(Id tenantId) {
    return providerGroups.values().stream()
        .filter(mapping -> get(Group.class, mapping.groupId()).tenantId().equals(tenantId))
        .toList();
  }

  public Optional<UserLink> linkOf(Id userId) {
    return Optional.ofNullable(linksByUser.get(userId));
  }

  /** The link to the tenant's user for that person. */
  public Optional<UserLink> link(Id tenantId, String issuer, String subject) {
    return linksBySubject.get(new Subject(issuer, subject)).stream()
        .filter(link -> get(User.class, link.userId()).tenantId().equals(tenantId))
        .findFirst();
  }

  public List<Login> loginsOf(Id accountId) {
    return loginsByAccount.get(accountId);
  }

  public List<Permit> permitsOf(Id groupId) {
    return permitsByGroup.get(groupId);
  }

  /** The permits on exactly this resource, without those above it. */
  public List<Permit> permitsOn(Id resourceId) {
    return permitsByResource.get(resourceId);
  }

  /** The permits of all the tenant's groups. */
  public Stream<Permit> permitsIn(Id tenantId) {
    return all(Group.class, tenantId).stream().flatMap(group -> permitsOf(group.id()).stream());
  }

  /** The keys of all the tenant's accounts. */
  public Stream<AccessKey> keysIn(Id tenantId) {
    return all(Account.class, tenantId).stream().flatMap(account -> keysOf(account.id()).stream());
  }

  public List<Permit> permits(Id groupId, Id resourceId) {
    return permitsByHolding.get(new Holding(groupId, resourceId));
  }

  public Optional<Permit> permit(Id groupId, Role role, Id resourceId) {
    return permits(groupId, resourceId).stream()
        .filter(permit -> permit.role() == role)
        .findFirst();
  }

  public List<Bucket> bucketsWithRulesFor(Id groupId) {
    return bucketsByRuleGroup.get(groupId);
  }

  /** The resource that already has this resource's name, if any. */
  @Nullable Resource holderOfName(Resource resource) {
    return resource instanceof Bucket ? buckets.get(resource.name()) : names.get(nameOf(resource));
  }

  /** Enters the entity in every table if {@code present}, and otherwise takes it out of them. */
  void set(Entity entity, boolean present) {
    entities.set(entity.id(), entity, present);
    if (entity instanceof Tenant tenant) {
      tenants.set(tenant.id(), tenant, present);
    }
    if (entity instanceof Bucket bucket) {
      if (bucket.isDeleted()) {
        deletedBuckets.set(bucket.id(), bucket, present);
      }
      buckets.set(bucket.name(), bucket, present);
      bucketsByLocation.set(bucket.location(), bucket, present);
      resourcesByTenant.set(new Shelf(bucket.tenantId(), Bucket.class), bucket, present);
      bucket.policy().groupIds().forEach(id -> bucketsByRuleGroup.set(id, bucket, present));
    } else if (entity instanceof Resource resource) {
      names.set(nameOf(resource), resource, present);
      resourcesByTenant.set(new Shelf(resource.tenantId(), resource.getClass()), resource, present);
    } else if (entity instanceof AccessKey key) {
      keys.set(key.accessKeyId(), key, present);
      keysByAccount.set(key.accountId(), key, present);
    } else if (entity instanceof Membership membership) {
      membershipsByAccount.set(membership.accountId(), membership, present);
      membershipsByGroup.set(membership.groupId(), membership, present);
    } else if (entity instanceof Permit permit) {
      permitsByGroup.set(permit.groupId(), permit, present);
      permitsByResource.set(permit.resourceId(), permit, present);
      permitsByHolding.set(new Holding(permit.groupId(), permit.resourceId()), permit, present);
    } else if (entity instanceof AuthorizedKey key) {
      authorizedKeysByAccount.set(key.accountId(), key, present);
    } else if (entity instanceof Trust trust) {
      trustsByAccount.set(trust.accountId(), trust, present);
      if (trust.party() instanceof Trust.Members members) {
        trustsByGroup.set(members.groupId(), trust, present);
      }
    } else if (entity instanceof Boundary boundary) {
      boundaries.set(boundary.holderId(), boundary, present);
    } else if (entity instanceof SessionRevocation revocation) {
      revocations.set(revocation.holderId(), revocation, present);
    } else if (entity instanceof ProviderGroup mapping) {
      providerGroups.set(mapping.id(), mapping, present);
      providerGroupsByGroup.set(mapping.groupId(), mapping, present);
    } else if (entity instanceof UserLink link) {
      linksByUser.set(link.userId(), link, present);
      linksBySubject.set(new Subject(link.issuer(), link.subject()), link, present);
    } else if (entity instanceof Login login) {
      loginsByAccount.set(login.accountId(), login, present);
    }
  }

  private <T> Optional<T> named(Class<T> type, Kind kind, @Nullable Id scope, String name) {
    return Optional.ofNullable(names.get(new Name(kind, scope, name))).map(type::cast);
  }

  private static Name nameOf(Resource resource) {
    Id scope =
        switch (resource.kind()) {
          case TENANT -> null;
          case SERVICE_ACCOUNT -> resource.projectId();
          default -> resource.tenantId();
        };
    return new Name(resource.kind(), scope, resource.name());
  }
}
