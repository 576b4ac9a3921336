package dev.rolegate.gateway.manage;

import dev.rolegate.authz.decision.Decision;
import dev.rolegate.authz.decision.Explanation;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.role.Permission;
import java.util.Optional;

/** The answer to "may this account do that?", from the code that decides real requests. */
public record AccessCheck(
    boolean allowed, String reason, String account, Permission permission, String resource) {
  /**
   * Anyone may check their own access; another's takes {@code iam.permits.view} on the resource.
   *
   * @param accountName the caller's own account if empty
   */
  public static AccessCheck of(
      Actor actor,
      Optional<String> accountName,
      Permission permission,
      String resourceName,
      Optional<String> key) {
    boolean own =
        accountName.isEmpty() || actor.find(accountName.get()).equals(Optional.of(actor.account()));
    Optional<Resource> found = actor.find(resourceName);
    Keys keys = key.<Keys>map(Keys.One::new).orElse(Keys.ALL);
    if (own
        && found.isEmpty()
        && !actor.may(Permission.IAM_PERMITS_VIEW, actor.scopeOf(resourceName))) {
      // The same answer as for a resource that exists, and that the caller may not see.
      String who = actor.nameOf(actor.account());
      return new AccessCheck(
          false,
          Explanation.lacks(who, permission, resourceName + keys.inWords()),
          who,
          permission,
          resourceName);
    }
    Resource resource =
        own
            ? actor.named(Resource.class, resourceName)
            : actor.resolve(Resource.class, resourceName, Permission.IAM_PERMITS_VIEW);
    Account account = own ? actor.account() : actor.named(Account.class, accountName.orElseThrow());
    Question question = new Question(account, permission, resource, keys);
    Decision decision = actor.decider().decide(question);
    return new AccessCheck(
        decision.allowed(),
        Explanation.of(actor.world(), question, decision),
        actor.nameOf(account),
        permission,
        actor.nameOf(resource));
  }
}
