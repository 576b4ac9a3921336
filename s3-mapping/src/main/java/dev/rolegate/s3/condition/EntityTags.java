package dev.rolegate.s3.condition;

import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads and writes ETags. One means the same with and without its quotes. */
public final class EntityTags {
  private static final Pattern ONE = Pattern.compile("(?:W/)?(\"?)[^\\s\",*]+\\1");

  private EntityTags() {}

  /** Whether the header names exactly one ETag, and so is neither a list nor {@code *}. */
  public static boolean isOne(String header) {
    return ONE.matcher(header).matches();
  }

  /** Without its quotes, and without the mark of weakness that a compressing proxy adds. */
  public static String bare(String etag) {
    String strong = etag.strip();
    return (strong.startsWith("W/") ? strong.substring(2) : strong).replace("\"", "");
  }

  public static String quoted(String etag) {
    return '"' + bare(etag) + '"';
  }

  /** Whether the header, which may be a list or {@code *}, names that ETag. */
  public static boolean names(String header, String etag) {
    return Stream.of(header.split(",", -1))
        .map(EntityTags::bare)
        .anyMatch(one -> one.equals("*") || (!one.isEmpty() && one.equals(bare(etag))));
  }
}
