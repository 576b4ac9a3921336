package dev.rolegate.gateway.manage;

import dev.rolegate.gateway.support.problem.Problem;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Compares and checks expiry times. Null means never. */
public final class Expiries {
  private Expiries() {}

  public static boolean isLater(@Nullable Instant one, @Nullable Instant other) {
    return other != null && (one == null || one.isAfter(other));
  }

  /** Refuses a new expiry that is already in the past, which is usually a mistake. */
  public static @Nullable Instant ahead(@Nullable Instant expiresAt, Actor actor) {
    if (expiresAt != null && !expiresAt.isAfter(actor.now())) {
      throw Problem.invalid("the expiry " + expiresAt + " has already passed");
    }
    return expiresAt;
  }
}
