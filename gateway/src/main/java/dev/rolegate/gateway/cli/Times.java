package dev.rolegate.gateway.cli;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.problem.Problem;
import java.time.Instant;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Spans and expiries as people type them. */
final class Times {
  static final String EXPIRY_HELP =
      "A span from now such as 90d, a date, a time such as 2030-01-31T12:00:00Z, or never.";

  private static final Pattern SPAN = Pattern.compile("([0-9]{1,5})([smhd])");
  private static final Map<String, Long> SECONDS =
      Map.of("s", 1L, "m", 60L, "h", 3600L, "d", 86_400L);

  private Times() {}

  /** The seconds in a span such as {@code 30m}; null stays null. */
  static @Nullable Long seconds(@Nullable String span) {
    if (span == null) {
      return null;
    }
    Matcher parts = SPAN.matcher(span.equals("0") ? "0s" : span);
    if (!parts.matches()) {
      throw Problem.invalid(
          "\"" + span + "\" is not a span of time: write a number and s, m, h or d, such as 7d");
    }
    return Long.parseLong(parts.group(1)) * requireNonNull(SECONDS.get(parts.group(2)));
  }

  /** An expiry as the API takes it. A date means its start in UTC. */
  static @Nullable String expiry(@Nullable String text) {
    if (text != null && SPAN.matcher(text).matches()) {
      return Instant.now().plusSeconds(requireNonNull(seconds(text))).toString();
    }
    return text != null && text.matches("[0-9]{4}-[0-9]{2}-[0-9]{2}") ? text + "T00:00:00Z" : text;
  }
}
