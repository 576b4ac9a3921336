package dev.rolegate.s3.signature;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.Optional;

/** The {@code 20260102T030405Z} form of an instant. */
final class Timestamps {
  private static final DateTimeFormatter BASIC =
      DateTimeFormatter.ofPattern("uuuuMMdd'T'HHmmss'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC)
          .withResolverStyle(ResolverStyle.STRICT);

  private Timestamps() {}

  static String format(Instant instant) {
    return BASIC.format(instant);
  }

  /** Reads that form, or an HTTP date. */
  static Optional<Instant> parse(String text) {
    try {
      DateTimeFormatter form = text.length() == 16 ? BASIC : DateTimeFormatter.RFC_1123_DATE_TIME;
      return Optional.of(Instant.from(form.parse(text)));
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }
}
