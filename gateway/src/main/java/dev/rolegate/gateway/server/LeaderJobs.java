package dev.rolegate.gateway.server;

import dev.rolegate.gateway.admin.api.ApiServices;
import dev.rolegate.gateway.config.Logs;
import dev.rolegate.gateway.jobs.export.AuditExporter;
import dev.rolegate.gateway.jobs.purge.BucketPurger;
import dev.rolegate.gateway.jobs.replica.ReplicaHeartbeat;
import dev.rolegate.gateway.jobs.transfer.TransferScheduler;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.Stores;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/**
 * The jobs that only one replica runs. Each store has its own jobs, so that a slow store delays no
 * other.
 */
final class LeaderJobs {
  private static final Duration SOON = Duration.ofMillis(250);

  private LeaderJobs() {}

  static void start(
      PeriodicTasks background,
      ReplicaHeartbeat heartbeat,
      ApiServices services,
      TransferScheduler transfers,
      Logs logs) {
    Stores stores = services.buckets().stores();
    for (ConnectedStore store : stores.all()) {
      String where = " on " + store.name();
      background.alone(
          Duration.ofSeconds(30),
          "settle buckets" + where,
          heartbeat,
          lease -> {
            services.buckets().settle(store);
            store.scratchBuckets().removeLeft();
          });
      background.alone(
          SOON,
          "purge" + where,
          heartbeat,
          lease -> new BucketPurger(services.deletedBuckets()).run(store, lease));
      background.alone(
          Duration.ofSeconds(1),
          "export audit events" + where,
          heartbeat,
          new AuditExporter(services.audit(), stores, store)::run);
      background.alone(
          Duration.ofSeconds(1),
          "abort left uploads" + where,
          heartbeat,
          lease -> transfers.abortLeftUploads(store, lease));
    }
    background.alone(SOON, "transfers", heartbeat, transfers::run);
    background.alone(
        Collections.min(List.of(Duration.ofMinutes(1), logs.auditRetention())),
        "expire audit events",
        heartbeat,
        lease ->
            services
                .audit()
                .log()
                .expire(
                    services.management().now().minus(logs.auditRetention()),
                    logs.auditMaxEvents()));
  }
}
