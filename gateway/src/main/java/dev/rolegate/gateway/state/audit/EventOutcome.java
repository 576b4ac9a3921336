package dev.rolegate.gateway.state.audit;

import java.util.Locale;

/** How a request ended. */
public enum EventOutcome {
  ALLOWED,
  REFUSED,
  /** It was not refused, and was not carried out either. */
  FAILED;

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }
}
