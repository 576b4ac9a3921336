package dev.rolegate.gateway.mover;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.decision.Question;
import org.jspecify.annotations.Nullable;

/**
 * Ends the work on one object. Its reason names no key, as not everyone who sees it may list them.
 */
final class Miss extends RuntimeException {
  /** The right that was lacking, if that is the cause. */
  final transient @Nullable Question refused;

  private final ObjectResult.Kind kind;

  private Miss(ObjectResult.Kind kind, String reason, @Nullable Question refused) {
    super(reason, null, false, false);
    this.kind = kind;
    this.refused = refused;
  }

  static Miss vanished() {
    return new Miss(ObjectResult.Kind.SKIPPED, "it was deleted meanwhile", null);
  }

  static Miss failed(String reason) {
    return new Miss(ObjectResult.Kind.FAILED, reason, null);
  }

  static Miss refused(Question question) {
    return new Miss(
        ObjectResult.Kind.FAILED,
        "the account lacks " + question.permission() + " on it",
        question);
  }

  ObjectResult result() {
    return new ObjectResult(kind, requireNonNull(getMessage()));
  }
}
