package dev.rolegate.authz.model;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Pattern;

/** An identity that is never reused. Permits and rules bind to these, not to names. */
public record Id(String value) {
  private static final Pattern FORM =
      Pattern.compile("(tenant|project|user|service-account|group|bucket)-[0-9a-f]{24}");
  private static final SecureRandom RANDOM = new SecureRandom();

  /** A new id such as {@code group-3f9c0a6d1e2b4c5d6e7f8091}. */
  public static Id random(String kind) {
    byte[] bytes = new byte[12];
    RANDOM.nextBytes(bytes);
    return new Id(kind + "-" + HexFormat.of().formatHex(bytes));
  }

  /** No name may have this form, since names and ids stand in the same places. */
  public static boolean hasFormOfOne(String text) {
    return FORM.matcher(text).matches();
  }

  @Override
  public String toString() {
    return value;
  }
}
