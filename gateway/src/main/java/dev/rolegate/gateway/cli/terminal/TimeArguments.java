package dev.rolegate.gateway.cli.terminal;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.Durations;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Durations and expiries as people type them. */
public final class TimeArguments {
  public static final String EXPIRY_HELP =
      "When it expires: a duration from now such as 90d, a date, a time such as"
          + " 2030-01-31T12:00:00Z, or never.";

  private TimeArguments() {}

  /** The seconds in a span such as {@code 30m}; null stays null. */
  public static @Nullable Long seconds(@Nullable String span) {
    if (span == null) {
      return null;
    }
    return Durations.parse(span)
        .orElseThrow(
            () ->
                Problem.invalid(
                    "\""
                        + span
                        + "\" is not a duration: write a number and s, m, h or d, such as 7d"))
        .toSeconds();
  }

  /** A time in the past as the API takes it: a span means that long ago. */
  public static @Nullable String past(@Nullable String text) {
    return text != null && Durations.parse(text).isPresent()
        ? Instant.now().minusSeconds(requireNonNull(seconds(text))).toString()
        : expiry(text);
  }

  /** An expiry as the API takes it. A date means its start in UTC. */
  public static @Nullable String expiry(@Nullable String text) {
    if (text != null && Durations.parse(text).isPresent()) {
      return Instant.now().plusSeconds(requireNonNull(seconds(text))).toString();
    }
    return text != null && text.matches("[0-9]{4}-[0-9]{2}-[0-9]{2}") ? text + "T00:00:00Z" : text;
  }
}
