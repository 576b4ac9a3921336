package dev.rolegate.s3.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A request's headers by lower-case name. The lines of a repeated header are joined by commas. */
public final class Headers {
  /** Headers that must not be repeated, because two parsers could then disagree on their value. */
  private static final Set<String> SINGLE =
      Set.of(
          "authorization",
          "host",
          "content-length",
          "content-md5",
          "x-amz-acl",
          "x-amz-content-sha256",
          "x-amz-copy-source",
          "x-amz-date",
          "x-amz-decoded-content-length",
          "x-amz-trailer");

  private static final Pattern NAME = Pattern.compile("[a-z0-9!#$%&'*+.^_`|~-]+");

  private final Map<String, String> values;

  private Headers(Map<String, String> values) {
    this.values = Collections.unmodifiableMap(values);
  }

  public static Headers of(Iterable<Map.Entry<String, String>> lines) {
    Map<String, String> values = new HashMap<>();
    for (Map.Entry<String, String> line : lines) {
      String name = line.getKey().toLowerCase(Locale.ROOT);
      String earlier = values.put(name, line.getValue());
      if (earlier != null) {
        if (SINGLE.contains(name)) {
          throw ErrorCode.INVALID_ARGUMENT.because("The header " + name + " is given twice.");
        }
        values.put(name, earlier + "," + line.getValue());
      }
    }
    return new Headers(values);
  }

  /** Adds a parameter or a form's field to the headers, if it can be one. */
  public static void hoist(String name, String text, Map<String, String> headers) {
    String value = new String(text.getBytes(UTF_8), ISO_8859_1).trim();
    if (!NAME.matcher(name).matches() || hasControls(value)) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          name + " cannot be a header: its name or value has a character that none can hold.");
    }
    String other = headers.putIfAbsent(name, value);
    if (other != null && !other.equals(value)) {
      throw ErrorCode.INVALID_ARGUMENT.because(name + " is given twice, with different values.");
    }
  }

  public static boolean hasControls(String value) {
    return value.chars().anyMatch(c -> (c < 0x20 && c != '\t') || c == 0x7f);
  }

  public @Nullable String get(String name) {
    return values.get(name);
  }

  public boolean has(String name) {
    return values.containsKey(name);
  }

  public Map<String, String> asMap() {
    return values;
  }

  /** A header that holds a count of bytes, or -1 if it is absent. */
  public long size(String name) {
    String value = values.get(name);
    if (value == null) {
      return -1;
    }
    if (value.isEmpty() || value.length() > 18 || !isDigits(value)) {
      throw ErrorCode.INVALID_ARGUMENT.because(name + " must be a count of bytes.");
    }
    return Long.parseLong(value);
  }

  /** Names only: values may be secrets. */
  @Override
  public String toString() {
    return values.keySet().toString();
  }

  private static boolean isDigits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return false;
      }
    }
    return true;
  }
}
