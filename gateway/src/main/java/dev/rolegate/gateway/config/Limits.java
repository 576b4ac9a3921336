package dev.rolegate.gateway.config;

import dev.rolegate.gateway.support.text.Durations;
import java.time.Duration;

/**
 * The limits on clients and stores.
 *
 * @param clientTimeout how long a client may keep the gateway waiting; the store has its own
 *     timeout
 * @param shutdownTimeout how long a shutdown waits for the requests in progress
 * @param keyRate requests per second for each key; 0 for no limit
 */
public record Limits(
    int maxConnections,
    Duration clientTimeout,
    Duration backendTimeout,
    Duration shutdownTimeout,
    Duration maxStaleness,
    int keyRate) {
  static Limits from(Sources sources) {
    return new Limits(
        sources.get(Setting.MAX_CONNECTIONS, Limits::count).orElse(10_000),
        span(sources, Setting.CLIENT_TIMEOUT, Duration.ofMinutes(2)),
        span(sources, Setting.BACKEND_TIMEOUT, Duration.ofMinutes(5)),
        span(sources, Setting.SHUTDOWN_TIMEOUT, Duration.ofSeconds(60)),
        span(sources, Setting.MAX_STALENESS, Duration.ofMinutes(5)),
        sources.get(Setting.KEY_RATE, Limits::count).orElse(0));
  }

  static Duration span(Sources sources, Setting setting, Duration usual) {
    return sources
        .get(
            setting,
            text ->
                Durations.parse(text)
                    .filter(span -> !span.isZero())
                    .orElseThrow(
                        () ->
                            new IllegalArgumentException(
                                "must be a number above 0 and s, m, h or d, such as 30s, not \""
                                    + text
                                    + "\"")))
        .orElse(usual);
  }

  static int count(String text) {
    if (!text.matches("[1-9][0-9]{0,8}")) {
      throw new IllegalArgumentException("must be a whole number above 0, not \"" + text + "\"");
    }
    return Integer.parseInt(text);
  }
}
