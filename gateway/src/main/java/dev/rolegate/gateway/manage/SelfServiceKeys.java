package dev.rolegate.gateway.manage;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.User;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.Durations;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** What users may do with their own keys without any role, where their tenant allows it. */
public final class SelfServiceKeys {
  private static final int MAX_A_USER = 20;

  /** A client works out an expiry by its own clock. */
  private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

  private SelfServiceKeys() {}

  /** The longest life of the caller's own keys. Null unless they may manage them. */
  public static @Nullable Duration lifeFor(Actor actor) {
    return actor.account() instanceof User ? actor.tenant().selfServiceKeys() : null;
  }

  public static boolean mayCreate(Actor actor) {
    return lifeFor(actor) != null
        && !actor.caller().isSelfService(actor.world())
        && actor.caller().boundaries().isEmpty();
  }

  /** Whether the caller may list and delete that account's keys, because it is their own. */
  public static boolean covers(Actor actor, Id accountId) {
    return lifeFor(actor) != null && actor.account().id().equals(accountId);
  }

  /** Whether a new key for that account is self-service. One that a role allows is not. */
  static boolean appliesTo(Actor actor, String accountName) {
    return lifeFor(actor) != null
        && actor.isSelf(accountName)
        && !new Delegation(actor.decider()).mayCreateKeys(actor.account(), actor.account());
  }

  /** Otherwise a key could renew itself forever, and its holder would never sign in again. */
  public static void requireOtherCredential(Actor actor) {
    if (actor.caller().isSelfService(actor.world())) {
      throw Problem.forbidden(
          "a self-service key cannot make another key or way in, nor can its sessions: sign in with"
              + " another credential");
    }
  }

  /**
   * The expiry of a new key of the caller's, by default the latest. Throws if they may not make it.
   */
  static Instant expiryOfNew(Actor actor, @Nullable Instant wanted) {
    requireOtherCredential(actor);
    if (actor.world().keysOf(actor.account().id()).stream().filter(AccessKey::selfService).count()
        >= MAX_A_USER) {
      throw Problem.conflict(
          "you can have at most " + MAX_A_USER + " keys of your own making: delete one first");
    }
    Duration life = requireNonNull(lifeFor(actor));
    Instant latest = actor.now().plus(life);
    if (wanted != null && wanted.isAfter(latest.plus(CLOCK_SKEW))) {
      throw Problem.invalid(
          "a key that you make for yourself can last at most " + Durations.format(life));
    }
    return wanted == null || wanted.isAfter(latest) ? latest : wanted;
  }
}
