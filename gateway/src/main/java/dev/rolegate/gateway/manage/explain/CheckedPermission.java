package dev.rolegate.gateway.manage.explain;

import dev.rolegate.authz.decision.Decision;
import dev.rolegate.authz.decision.Explanation;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.manage.Actor;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One permission, decided and explained.
 *
 * @param chain from the account to the permit or rule that allows it; empty on a refusal
 * @param smallestGrant what would allow it; null if it is allowed, or if no grant would help
 */
public record CheckedPermission(
    boolean allowed,
    String reason,
    String permission,
    String resource,
    List<String> chain,
    @Nullable Grant smallestGrant) {
  /**
   * A role to give one of the account's groups.
   *
   * @param path if not null, a policy rule on this path is enough, and is narrower than a permit on
   *     the resource
   */
  public record Grant(String role, String resource, @Nullable String path) {}

  static CheckedPermission of(Actor actor, Question question) {
    World world = actor.world();
    Decision decision = actor.decider().decide(question);
    String resource = actor.nameOf(question.resource());
    String reason = Explanation.of(world, question, decision);
    List<String> chain = List.of();
    if (decision instanceof Decision.ByPermit allowed) {
      Permit permit = allowed.permit();
      chain =
          chain(
              actor,
              question,
              permit.groupId(),
              "has "
                  + permit.role()
                  + " on "
                  + actor.nameOf(permit.resourceId())
                  + " by "
                  + permit.id());
    } else if (decision instanceof Decision.ByRule allowed) {
      // A caller who may not view the policy learns that a rule decided, but not what else it
      // covers.
      boolean shown =
          (actor.account().equals(question.account())
                  && actor.account().tenantId().equals(allowed.bucket().tenantId()))
              || actor.may(Permission.STORAGE_BUCKET_POLICIES_VIEW, allowed.bucket());
      String rule =
          shown
              ? "has "
                  + allowed.role()
                  + " on \""
                  + allowed.path()
                  + "\" by rule "
                  + allowed.number()
              : "has it by a rule";
      chain = chain(actor, question, allowed.rule().groupId(), rule + " of " + resource);
      reason = shown ? reason : "a rule of " + resource + " allows it";
    }
    Grant grant =
        decision == Decision.Refused.NOT_GRANTED
                && (question.account() != null || canBePublic(question))
            ? grant(question.permission(), resource, question.keys())
            : null;
    return new CheckedPermission(
        decision.allowed(), reason, question.permission().id(), resource, chain, grant);
  }

  /** The same permission, refused for a reason that no grant would remove. */
  CheckedPermission refused(String why) {
    return new CheckedPermission(false, why, permission, resource, List.of(), null);
  }

  CheckedPermission within(String boundaries) {
    return new CheckedPermission(
        allowed, reason + ", within " + boundaries, permission, resource, chain, smallestGrant);
  }

  /** The same result as for an existing resource on which the caller has no rights. */
  static CheckedPermission unseen(Actor actor, Permission permission, String resource, Keys keys) {
    String reason =
        Explanation.lacks(actor.nameOf(actor.account()), permission, resource + keys.inWords());
    return new CheckedPermission(
        false, reason, permission.id(), resource, List.of(), grant(permission, resource, keys));
  }

  private static List<String> chain(
      Actor actor, Question question, @Nullable Id groupId, String decidedBy) {
    Account account = question.account();
    if (account == null || groupId == null) {
      return List.of("everyone", decidedBy);
    }
    Instant until =
        actor.world().membershipAt(groupId, account.id(), actor.now()).orElseThrow().expiresAt();
    return List.of(
        actor.nameOf(account),
        "is in " + actor.nameOf(groupId) + (until == null ? "" : " until " + until),
        decidedBy);
  }

  private static boolean canBePublic(Question question) {
    return question.resource() instanceof Bucket
        && question.permission().isAboutKeys()
        && Role.STORAGE_VIEWER.grants(question.permission());
  }

  private static Grant grant(Permission permission, String resource, Keys keys) {
    String path =
        keys instanceof Keys.One one
            ? one.key()
            : keys instanceof Keys.SomeUnder under ? under.prefix() + "*" : "*";
    // A rule cannot match exactly a key that contains a wildcard.
    boolean literal =
        !path.replaceFirst(keys instanceof Keys.One ? "$" : "\\*$", "").matches("(?s).*[*?].*");
    boolean narrower =
        permission.isAboutKeys() && resource.startsWith("bucket/") && literal && !path.equals("*");
    return new Grant(Role.smallestWith(permission).id(), resource, narrower ? path : null);
  }
}
