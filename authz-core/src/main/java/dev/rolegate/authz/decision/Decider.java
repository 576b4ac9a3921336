package dev.rolegate.authz.decision;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Decides questions against one world at one instant. Permits and rules only allow, and add up. */
public record Decider(World world, Instant now) {
  private static final List<Permission> STORAGE_PERMISSIONS =
      Arrays.stream(Permission.values()).filter(Permission::isStorage).toList();

  public Decision decide(Question question) {
    Account account = question.account();
    if (account != null && account.blocked()) {
      return Decision.Refused.BLOCKED;
    }
    boolean foreign = account != null && !account.tenantId().equals(question.resource().tenantId());
    if (question.resource() instanceof Bucket bucket
        && bucket.isDeleted()
        && question.permission().isAboutKeys()) {
      return foreign ? Decision.Refused.OTHER_TENANT : Decision.Refused.DELETED;
    }
    Decision decision = account == null || foreign ? null : throughGroups(account, question);
    if (decision == null && question.resource() instanceof Bucket bucket) {
      decision = byRules(bucket, bucket.policy().anonymousRules(), question);
    }
    if (decision != null) {
      return decision;
    }
    return foreign ? Decision.Refused.OTHER_TENANT : Decision.Refused.NOT_GRANTED;
  }

  public boolean allows(Account account, Permission permission, Resource resource) {
    return decide(new Question(account, permission, resource)).allowed();
  }

  /** A trust by which the account may act as the service account. */
  public Optional<Trust> trustIn(Account account, ServiceAccount role) {
    return world.trustsOf(role.id()).stream()
        .filter(
            trust ->
                !account.blocked()
                    && trust.party() instanceof Trust.Members members
                    && world.membershipAt(members.groupId(), account.id(), now).isPresent())
        .findFirst();
  }

  /** Whether a permit or a group's rule gives the account any storage permission on the bucket. */
  public boolean grantsAnythingOn(Account account, Bucket bucket) {
    return !account.blocked()
        && STORAGE_PERMISSIONS.stream()
            .anyMatch(
                p -> throughGroups(account, new Question(account, p, bucket, Keys.ANY)) != null);
  }

  /**
   * The paths of the bucket on which rules give the permission. Permits are not considered.
   *
   * @param account null for an anonymous caller
   */
  public List<RulePath> pathsByRules(
      @Nullable Account account, Permission permission, Bucket bucket) {
    List<Rule> rules = new ArrayList<>(bucket.policy().anonymousRules());
    if (account != null) {
      for (Membership membership : world.membershipsOf(account.id())) {
        if (membership.holdsAt(now)) {
          rules.addAll(bucket.policy().rulesFor(membership.groupId()));
        }
      }
    }
    return rules.stream()
        .filter(rule -> rule.roles().stream().anyMatch(role -> role.grants(permission)))
        .flatMap(rule -> rule.pathsOf(account).stream())
        .toList();
  }

  private @Nullable Decision throughGroups(Account account, Question question) {
    for (Membership membership : world.membershipsOf(account.id())) {
      Decision decision =
          membership.holdsAt(now) ? throughGroup(membership.groupId(), question) : null;
      if (decision != null) {
        return decision;
      }
    }
    return null;
  }

  private @Nullable Decision throughGroup(Id groupId, Question question) {
    Resource resource = question.resource();
    Decision decision = byPermits(groupId, resource.id(), question);
    Id projectId = resource.projectId();
    if (decision == null && projectId != null) {
      decision = byPermits(groupId, projectId, question);
    }
    if (decision == null) {
      decision = byPermits(groupId, resource.tenantId(), question);
    }
    if (decision == null && resource instanceof Bucket bucket) {
      decision = byRules(bucket, bucket.policy().rulesFor(groupId), question);
    }
    return decision;
  }

  private @Nullable Decision byPermits(Id groupId, Id resourceId, Question question) {
    for (Permit permit : world.permits(groupId, resourceId)) {
      if (permit.role().grants(question.permission())) {
        return new Decision.ByPermit(permit);
      }
    }
    return null;
  }

  private static @Nullable Decision byRules(Bucket bucket, List<Rule> rules, Question question) {
    Keys keys = keysThatARuleMustCover(question);
    if (keys == null) {
      return null;
    }
    for (Rule rule : rules) {
      for (Role role : rule.roles()) {
        if (role.grants(question.permission())) {
          for (RulePath path : rule.pathsOf(question.account())) {
            if (keys.areCoveredBy(path)) {
              return new Decision.ByRule(bucket, rule, role, path);
            }
          }
        }
      }
    }
    return null;
  }

  /**
   * The keys that a rule must cover to allow this. Null for the permissions that no rule can give.
   */
  private static @Nullable Keys keysThatARuleMustCover(Question question) {
    return switch (question.permission()) {
      // Clients probe a bucket before they use their part of it.
      case STORAGE_BUCKETS_VIEW -> Keys.ANY;
      case STORAGE_BUCKET_SETTINGS_VIEW -> Keys.ALL;
      default -> question.permission().isAboutKeys() ? question.keys() : null;
    };
  }
}
