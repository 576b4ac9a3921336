package dev.rolegate.authz.model;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** What an entity must satisfy to enter a world. */
final class Integrity {
  private Integrity() {}

  static void check(World world, Entity entity) {
    if (entity instanceof Resource resource) {
      checkResource(world, resource);
    } else if (entity instanceof Membership membership) {
      checkMembership(world, membership);
    } else if (entity instanceof Permit permit) {
      checkPermit(world, permit);
    } else if (entity instanceof AccessKey key) {
      checkKey(world, key);
    } else if (entity instanceof AuthorizedKey key) {
      world.get(ServiceAccount.class, key.accountId());
    } else if (entity instanceof Trust trust) {
      checkTrust(world, trust);
    } else if (entity instanceof ProviderGroup mapping) {
      checkProviderGroup(world, mapping);
    } else if (entity instanceof UserLink link) {
      checkLink(world, link);
    } else if (entity instanceof Login login) {
      world.get(Account.class, login.accountId());
    } else if (entity instanceof Boundary boundary) {
      checkOnlyOne(
          world,
          boundary.accountId(),
          boundary.holderId(),
          world.boundaryOf(boundary.holderId()),
          boundary);
    } else if (entity instanceof SessionRevocation revocation) {
      checkOnlyOne(
          world,
          revocation.accountId(),
          revocation.holderId(),
          world.revocationOf(revocation.holderId()),
          revocation);
    }
  }

  static void checkRemoval(World world, Entity entity) {
    if (entity instanceof Tenant) {
      throw new ModelException("a tenant cannot be removed");
    }
    if (entity instanceof Project project) {
      Optional<String> held =
          Stream.concat(
                  world.all(Resource.class, project.tenantId()).stream()
                      .filter(
                          resource ->
                              project.id().equals(resource.projectId())
                                  && !resource.equals(project))
                      .map(resource -> ResourceNames.of(world, resource)),
                  world
                      .keysIn(project.tenantId())
                      .filter(key -> key.projectId().equals(project.id()))
                      .map(key -> "the key of a user who creates buckets in it"))
              .findFirst();
      if (held.isPresent()) {
        throw new ModelException(
            "project/" + project.name() + " is not empty: it holds " + held.get(), true);
      }
    }
  }

  private static void checkResource(World world, Resource resource) {
    if (!(resource instanceof Tenant)) {
      world.get(Tenant.class, resource.tenantId());
    }
    Id projectId = resource.projectId();
    if (projectId != null && !(resource instanceof Project)) {
      checkSameTenant(world.get(Project.class, projectId), resource);
    }
    Resource before = world.find(Resource.class, resource.id()).orElse(resource);
    checkSameTenant(before, resource);
    if (!Objects.equals(before.projectId(), projectId)) {
      throw new ModelException(ResourceNames.of(world, before) + " cannot move to another project");
    }
    Resource holder = world.holderOfName(resource);
    if (holder != null && !holder.id().equals(resource.id())) {
      throw new ModelException("the name " + ResourceNames.of(world, resource) + " is taken", true);
    }
    if (resource instanceof Bucket bucket) {
      bucket.policy().groupIds().forEach(groupId -> checkReach(world, groupId, bucket));
    }
  }

  private static void checkMembership(World world, Membership membership) {
    Group group = world.get(Group.class, membership.groupId());
    Account account = world.get(Account.class, membership.accountId());
    checkSameTenant(group, account);
    Id mappingId = membership.providerGroupId();
    if (mappingId != null
        && (world.linkOf(account.id()).isEmpty()
            || membership.expiresAt() == null
            || !world.get(ProviderGroup.class, mappingId).groupId().equals(group.id()))) {
      throw new ModelException(
          "a mapped membership needs a linked user, an expiry and a mapping of its group");
    }
    if (isAnother(
        world.membershipsOf(account.id()).stream()
            .filter(
                other ->
                    other.groupId().equals(group.id())
                        && Objects.equals(other.providerGroupId(), mappingId))
            .findFirst(),
        membership)) {
      throw new ModelException(
          ResourceNames.of(world, account) + " is already in " + ResourceNames.of(world, group),
          true);
    }
  }

  private static void checkPermit(World world, Permit permit) {
    checkReach(world, permit.groupId(), world.resource(permit.resourceId()));
    if (isAnother(world.permit(permit.groupId(), permit.role(), permit.resourceId()), permit)) {
      throw new ModelException("the group already has this permit", true);
    }
  }

  private static void checkKey(World world, AccessKey key) {
    Account account = world.get(Account.class, key.accountId());
    checkSameTenant(world.get(Project.class, key.projectId()), account);
    if (account instanceof ServiceAccount && !key.projectId().equals(account.projectId())) {
      throw new ModelException("a service account's key belongs to the account's own project");
    }
    if (isAnother(world.accessKey(key.accessKeyId()), key)) {
      throw new ModelException("the access key id " + key.accessKeyId() + " is taken", true);
    }
  }

  private static void checkTrust(World world, Trust trust) {
    ServiceAccount account = world.get(ServiceAccount.class, trust.accountId());
    if (trust.party() instanceof Trust.Members members) {
      checkReach(world, members.groupId(), account);
    }
    List<Trust> others =
        world.trustsOf(account.id()).stream()
            .filter(other -> !other.id().equals(trust.id()))
            .toList();
    if (others.stream().anyMatch(other -> other.party().equals(trust.party()))) {
      throw new ModelException("the account already has this trust", true);
    }
    if (others.size() >= Trust.MAX_AN_ACCOUNT) {
      throw new ModelException("an account has at most " + Trust.MAX_AN_ACCOUNT + " trusts");
    }
  }

  private static void checkProviderGroup(World world, ProviderGroup mapping) {
    List<ProviderGroup> others =
        world.providerGroupsOf(world.get(Group.class, mapping.groupId()).id());
    if (others.stream()
        .anyMatch(
            other ->
                other.provider().equals(mapping.provider())
                    && other.name().equals(mapping.name()))) {
      throw new ModelException("the group already has this provider's group", true);
    }
    if (others.size() >= ProviderGroup.MAX_A_GROUP) {
      throw new ModelException(
          "a group has at most " + ProviderGroup.MAX_A_GROUP + " provider groups");
    }
  }

  private static void checkLink(World world, UserLink link) {
    User user = world.get(User.class, link.userId());
    if (isAnother(world.linkOf(user.id()), link)) {
      throw new ModelException(
          "user/" + user.name() + " is linked to another person: unlink it first", true);
    }
    if (isAnother(world.link(user.tenantId(), link.issuer(), link.subject()), link)) {
      throw new ModelException(
          "that person is linked to another user: unlink or delete that one first", true);
    }
  }

  private static void checkOnlyOne(
      World world, Id accountId, Id holderId, Optional<? extends Entity> existing, Entity entity) {
    if (!world.accountOf(holderId).id().equals(accountId)) {
      throw new ModelException(holderId + " belongs to another account");
    }
    if (isAnother(existing, entity)) {
      throw new ModelException(holderId + " already has one", true);
    }
  }

  private static void checkReach(World world, Id groupId, Resource resource) {
    Group group = world.get(Group.class, groupId);
    checkSameTenant(group, resource);
    if (!group.mayReach(resource)) {
      throw new ModelException(
          "%s belongs to a project, and %s lies outside it: use a group of the tenant"
              .formatted(ResourceNames.of(world, group), ResourceNames.of(world, resource)));
    }
  }

  private static void checkSameTenant(Resource one, Resource other) {
    if (!one.tenantId().equals(other.tenantId())) {
      throw new ModelException("nothing can be linked across tenants");
    }
  }

  private static boolean isAnother(Optional<? extends Entity> holder, Entity entity) {
    return holder.isPresent() && !holder.get().id().equals(entity.id());
  }
}
