package dev.rolegate.authz.model;

import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An identity that is never reused. Permits and rules bind to these, not to names. */
public final class Id {
  private static final Pattern FORM =
      Pattern.compile("(tenant|project|user|service-account|group|bucket)-[0-9a-f]{24}");
  private static final int DIGITS = 24;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final String value;

  /**
   * Cached here, because reading it from the text would cost each lookup a CPU cache miss in a
   * large model.
   */
  private final int hash;

  public Id(String value) {
    this.value = value;
    this.hash = value.hashCode();
  }

  /** A new id such as {@code group-3f9c0a6d1e2b4c5d6e7f8091}. */
  public static Id random(String kind) {
    byte[] bytes = new byte[DIGITS / 2];
    RANDOM.nextBytes(bytes);
    return new Id(kind + "-" + HexFormat.of().formatHex(bytes));
  }

  /**
   * Whether the text looks like an id. No name may, because names and ids are accepted in the same
   * places.
   */
  public static boolean hasFormOfOne(String text) {
    return text.length() > DIGITS && FORM.matcher(text).matches();
  }

  public String value() {
    return value;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof Id id && hash == id.hash && value.equals(id.value));
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return value;
  }
}
