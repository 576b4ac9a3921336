package dev.rolegate.s3.listing;

/** The order of listings, which is that of UTF-8 bytes. */
public final class KeyOrder {
  private static final String LAST = Character.toString(Character.MAX_CODE_POINT);

  private KeyOrder() {}

  public static int compare(String one, String other) {
    for (int i = 0; i < Math.min(one.length(), other.length()); i++) {
      if (one.charAt(i) != other.charAt(i)) {
        return Integer.compare(one.codePointAt(i), other.codePointAt(i));
      }
    }
    return one.length() - other.length();
  }

  /** A marker that skips the keys with this prefix, except those that continue with U+10FFFF. */
  static String past(String start) {
    return start + LAST;
  }

  /**
   * A marker that skips the keys in which this prefix is followed by a character below the given
   * one.
   */
  static String before(String start, int codePoint) {
    int previous =
        codePoint == Character.MAX_SURROGATE + 1 ? Character.MIN_SURROGATE - 1 : codePoint - 1;
    return past(start + Character.toString(previous));
  }
}
