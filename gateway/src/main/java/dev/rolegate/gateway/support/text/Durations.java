package dev.rolegate.gateway.support.text;

import static java.util.Objects.requireNonNull;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times, and spans of time as people type them, such as {@code 30m}. */
public final class Durations {
  private static final Pattern SPAN = Pattern.compile("([0-9]{1,5})([smhd])");
  private static final Map<String, ChronoUnit> UNITS =
      Map.of(
          "s",
          ChronoUnit.SECONDS,
          "m",
          ChronoUnit.MINUTES,
          "h",
          ChronoUnit.HOURS,
          "d",
          ChronoUnit.DAYS);

  private static final Instant FIRST = Instant.parse("0000-01-01T00:00:00Z");
  private static final Instant LAST = Instant.parse("9999-12-31T23:59:59.999Z");

  private Durations() {}

  public static Optional<Duration> parse(String text) {
    Matcher parts = SPAN.matcher(text.equals("0") ? "0s" : text);
    return parts.matches()
        ? Optional.of(
            Duration.of(Long.parseLong(parts.group(1)), requireNonNull(UNITS.get(parts.group(2)))))
        : Optional.empty();
  }

  /** The span in the largest unit that it is a whole number of. */
  public static String format(Duration span) {
    long seconds = span.toSeconds();
    return seconds % 86_400 == 0
        ? span.toDays() + "d"
        : seconds % 3600 == 0
            ? span.toHours() + "h"
            : seconds % 60 == 0 ? span.toMinutes() + "m" : seconds + "s";
  }

  /** An RFC 3339 time, to the millisecond. */
  public static Optional<Instant> instant(String text) {
    try {
      return Optional.of(
              OffsetDateTime.parse(text.replace(' ', 'T'))
                  .toInstant()
                  .truncatedTo(ChronoUnit.MILLIS))
          .filter(instant -> text.matches("[0-9]{4}-.*"))
          .map(Durations::writable);
    } catch (DateTimeException e) {
      return Optional.empty();
    }
  }

  /** The nearest instant that RFC 3339 can write in UTC, so that what is shown can be sent back. */
  public static Instant writable(Instant instant) {
    return instant.isAfter(LAST) ? LAST : instant.isBefore(FIRST) ? FIRST : instant;
  }
}
