package dev.rolegate.authz.model;

import java.util.Arrays;
import java.util.Locale;

/** Which allowed requests to a bucket the audit log records. */
public enum AuditMode {
  NONE,
  WRITES,
  ALL;

  public static AuditMode named(String word) {
    return Arrays.stream(values())
        .filter(mode -> mode.word().equalsIgnoreCase(word))
        .findFirst()
        .orElseThrow(
            () ->
                new ModelException(
                    "\"" + word + "\" is not an audit mode: write none, writes or all"));
  }

  public String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean records(boolean write) {
    return this == ALL || (write && this == WRITES);
  }
}
