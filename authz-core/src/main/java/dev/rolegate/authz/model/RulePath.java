package dev.rolegate.authz.model;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * A whole key, or a prefix with one {@code *} at its end. A {@code ?} stands for one character
 * other than {@code /}.
 */
public record RulePath(String text) {
  public static final int MAX_BYTES = 1024;

  public RulePath {
    if (text.isEmpty()) {
      throw new ModelException("a path cannot be empty: write \"*\" for the whole bucket");
    }
    if (!UTF_8.newEncoder().canEncode(text) || text.indexOf('\0') >= 0) {
      throw new ModelException("a path cannot hold a NUL or half of a surrogate pair");
    }
    if (text.getBytes(UTF_8).length > MAX_BYTES) {
      throw new ModelException("a path can have at most " + MAX_BYTES + " bytes");
    }
    int star = text.indexOf('*');
    if (star >= 0 && star != text.length() - 1) {
      throw new ModelException(
          "the path \"%s\" has a * before its end: a path is a whole key, or a prefix and one *"
              .formatted(text));
    }
  }

  public boolean covers(String key) {
    int matched = matchedLength(key);
    return isPrefix() ? matched >= 0 : matched == key.length();
  }

  /** Whether it covers every key that starts with the prefix. */
  public boolean coversAllUnder(String prefix) {
    return isPrefix() && matchedLength(prefix) >= 0;
  }

  private boolean isPrefix() {
    return text.charAt(text.length() - 1) == '*';
  }

  /** How much of the key the part before any {@code *} matches, or -1 if it does not. */
  private int matchedLength(String key) {
    int end = isPrefix() ? text.length() - 1 : text.length();
    int at = 0;
    for (int i = 0; i < end; i++) {
      if (at == key.length()) {
        return -1;
      }
      char wanted = text.charAt(i);
      if (wanted == '?' && key.charAt(at) != '/') {
        at += Character.charCount(key.codePointAt(at));
      } else if (wanted == key.charAt(at)) {
        at++;
      } else {
        return -1;
      }
    }
    return at;
  }

  @Override
  public String toString() {
    return text;
  }
}
