package dev.rolegate.s3.signature;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** The {@code 20260102T030405Z} form of an instant. */
final class Timestamps {
  private static final DateTimeFormatter BASIC =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC)
          .withResolverStyle(ResolverStyle.STRICT);

  private record Stamp(long second, String text) {}

  /**
   * A small cache of formatted timestamps. Concurrent requests share only a few distinct seconds.
   */
  private static final AtomicReferenceArray<@Nullable Stamp> RECENT =
      new AtomicReferenceArray<>(2048);

  private Timestamps() {}

  static String format(Instant instant) {
    int slot = Math.floorMod(instant.getEpochSecond(), RECENT.length());
    Stamp stamp = RECENT.get(slot);
    if (stamp == null || stamp.second() != instant.getEpochSecond()) {
      stamp = new Stamp(instant.getEpochSecond(), BASIC.format(instant));
      RECENT.set(slot, stamp);
    }
    return stamp.text();
  }

  /** Reads that form, or an HTTP date. */
  static Optional<Instant> parse(String text) {
    try {
      if (text.length() != 16) {
        return Optional.of(Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(text)));
      }
      Instant instant =
          LocalDateTime.of(
                  number(text, 0, 4),
                  number(text, 4, 6),
                  number(text, 6, 8),
                  number(text, 9, 11),
                  number(text, 11, 13),
                  number(text, 13, 15))
              .toInstant(ZoneOffset.UTC);
      return format(instant).equals(text) ? Optional.of(instant) : Optional.empty();
    } catch (DateTimeException | NumberFormatException e) {
      return Optional.empty();
    }
  }

  private static int number(String text, int start, int end) {
    return Integer.parseInt(text, start, end, 10);
  }
}
