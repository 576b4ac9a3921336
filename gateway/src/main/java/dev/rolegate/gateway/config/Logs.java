package dev.rolegate.gateway.config;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What is recorded of requests, and for how long.
 *
 * @param accessLog null for none
 */
public record Logs(@Nullable Path accessLog, Duration auditRetention, int auditMaxEvents) {
  public static final Path STANDARD_OUTPUT = Path.of("-");

  static Logs from(Sources sources) {
    boolean printed = sources.get(Setting.ACCESS_LOG, "-"::equals).orElse(false);
    return new Logs(
        printed ? STANDARD_OUTPUT : sources.path(Setting.ACCESS_LOG).orElse(null),
        Limits.span(sources, Setting.AUDIT_RETENTION, Duration.ofDays(90)),
        sources.get(Setting.AUDIT_MAX_EVENTS, Limits::count).orElse(10_000_000));
  }
}
