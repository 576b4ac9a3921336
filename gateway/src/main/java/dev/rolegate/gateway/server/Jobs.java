package dev.rolegate.gateway.server;

import dev.rolegate.gateway.api.Services;
import dev.rolegate.gateway.auditing.Exporter;
import dev.rolegate.gateway.config.Logs;
import dev.rolegate.gateway.mover.Scheduler;
import dev.rolegate.gateway.replica.Presence;
import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.Stores;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * The jobs that one replica does for all. Each store has its own, so that a slow one delays no
 * other.
 */
final class Jobs {
  private static final Duration SOON = Duration.ofMillis(250);

  private Jobs() {}

  static void start(
      Background background, Presence presence, Services services, Scheduler transfers, Logs logs) {
    Stores stores = services.buckets().stores();
    for (OpenStore store : stores.all()) {
      String where = " on " + store.name();
      background.alone(
          Duration.ofSeconds(30),
          "settle buckets" + where,
          presence,
          lease -> {
            services.buckets().settle(store);
            store.scratchBuckets().removeLeft();
          });
      background.alone(
          SOON, "purge" + where, presence, lease -> services.purger().run(store, lease));
      background.alone(
          Duration.ofSeconds(1),
          "export audit events" + where,
          presence,
          new Exporter(services.audit(), stores, store)::run);
      background.alone(
          Duration.ofSeconds(1),
          "abort left uploads" + where,
          presence,
          lease -> transfers.abortLeftUploads(store, lease));
    }
    background.alone(SOON, "transfers", presence, transfers::run);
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
