package dev.rolegate.gateway.server;

import dev.rolegate.gateway.api.Services;
import dev.rolegate.gateway.auditing.Exporter;
import dev.rolegate.gateway.config.Logs;
import dev.rolegate.gateway.replica.Presence;
import dev.rolegate.gateway.store.StoreBuckets;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** What a gateway does in the background. */
final class Jobs {
  private static final Duration SOON = Duration.ofMillis(250);

  private Jobs() {}

  /** Those that one replica does for all. */
  static void startShared(
      Background background, Presence presence, Services services, StoreBuckets store, Logs logs) {
    background.alone(
        Duration.ofSeconds(30), "settle buckets", presence, lease -> services.buckets().settle());
    background.alone(SOON, "purge", presence, services.purger()::run);
    background.alone(
        Duration.ofMillis(500),
        "export audit events",
        presence,
        new Exporter(services.audit(), store)::run);
    background.alone(
        Collections.min(List.of(Duration.ofMinutes(1), logs.auditRetention())),
        "expire audit events",
        presence,
        lease ->
            services
                .audit()
                .log()
                .expire(
                    services.management().now().minus(logs.auditRetention()),
                    logs.auditMaxEvents()));
  }
}
