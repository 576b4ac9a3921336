package dev.rolegate.gateway.state.audit;

import java.util.Locale;

/** How a request ended. */
public enum EventOutcome {
  ALLOWED,
  REFUSED,
  /** The request was allowed, but did not succeed. */
  FAILED;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
