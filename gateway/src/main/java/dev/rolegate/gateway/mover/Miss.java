package dev.rolegate.gateway.mover;

import static java.util.Objects.requireNonNull;

/**
 * Ends the copy of one object. Its reason names no key, as not everyone who sees it may list them.
 */
final class Miss extends RuntimeException {
  static final String VANISHED = "it was deleted meanwhile";
  static final String OVERTAKEN = "the destination was written meanwhile";

  final boolean skipped;

  private Miss(boolean skipped, String reason) {
    super(reason, null, false, false);
    this.skipped = skipped;
  }

  static Miss skipped(String reason) {
    return new Miss(true, reason);
  }

  static Miss failed(String reason) {
    return new Miss(false, reason);
  }

  String reason() {
    return requireNonNull(getMessage());
  }
}
