package dev.rolegate.authz.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Optional;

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
    if (hasHalfAPair(text) || text.indexOf('\0') >= 0) {
      throw new ModelException("a path cannot hold a NUL or half of a surrogate pair");
    }
    if (isTooLong(text)) {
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

  /** Whether it covers every key that the other does. */
  public boolean includes(RulePath other) {
    return other.isPrefix()
        ? coversAllUnder(other.text.substring(0, other.end()))
        : covers(other.text);
  }

  /** Whether it covers any key that starts with the prefix. */
  public boolean coversSomeUnder(String prefix) {
    return under(prefix).isPresent();
  }

  /** The text that every covered key under the prefix starts with, if there can be such a key. */
  public Optional<String> under(String prefix) {
    int i = 0;
    for (int at = 0; at < prefix.length(); i++) {
      if (i == end()) {
        return isPrefix() ? Optional.of(prefix) : Optional.empty();
      }
      at = step(i, prefix, at);
      if (at < 0) {
        return Optional.empty();
      }
    }
    int wildcard = text.indexOf('?', i);
    return Optional.of(prefix + text.substring(i, wildcard < 0 ? end() : wildcard));
  }

  static boolean isTooLong(String text) {
    return text.length() > MAX_BYTES / 3 && text.getBytes(UTF_8).length > MAX_BYTES;
  }

  /** A user's own path is made for each decision, so the usual text needs no encoder. */
  private static boolean hasHalfAPair(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (Character.isSurrogate(text.charAt(at))) {
        return !UTF_8.newEncoder().canEncode(text);
      }
    }
    return false;
  }

  private boolean isPrefix() {
    return text.charAt(text.length() - 1) == '*';
  }

  /** How much of the key the part before any {@code *} matches, or -1 if it does not. */
  private int matchedLength(String key) {
    int at = 0;
    for (int i = 0, end = end(); i < end && at >= 0; i++) {
      at = at == key.length() ? -1 : step(i, key, at);
    }
    return at;
  }

  /** The next index in the key after this path's char at {@code i} has matched, or -1. */
  private int step(int i, String key, int at) {
    char wanted = text.charAt(i);
    if (wanted == '?') {
      return key.charAt(at) == '/' ? -1 : at + Character.charCount(key.codePointAt(at));
    }
    return wanted == key.charAt(at) ? at + 1 : -1;
  }

  private int end() {
    return isPrefix() ? text.length() - 1 : text.length();
  }

  @Override
  public String toString() {
    return text;
  }
}
