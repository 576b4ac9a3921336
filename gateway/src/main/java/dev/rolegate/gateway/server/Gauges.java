package dev.rolegate.gateway.server;

import dev.rolegate.gateway.jobs.maintenance.LoadedState;
import dev.rolegate.gateway.jobs.replica.DatabasePoller;
import dev.rolegate.gateway.jobs.replica.ReplicaHeartbeat;
import dev.rolegate.gateway.proxy.observe.AccessLog;
import dev.rolegate.gateway.state.audit.AuditRecorder;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.metrics.Metrics;
import dev.rolegate.gateway.wire.EventLoops;
import dev.rolegate.gateway.wire.S3Listener;

/** The metrics that read the state of the gateway's parts. */
record Gauges(Metrics metrics) {
  void ofState(LoadedState open, DatabasePoller poller, ReplicaHeartbeat heartbeat) {
    metrics.gauge(
        "state_age_seconds",
        "How long ago the access model was last known to be current",
        () -> poller.age().toMillis() / 1000.0);
    metrics.gauge(
        "state_revision", "The revision of the access model in use", open.state()::revision);
    metrics.total(
        "state_checks", "How often the database was asked for changes", poller::questions);
    metrics.gauge(
        "runs_jobs",
        "1 on the replica that runs the background jobs",
        () -> heartbeat.jobs().isPresent() ? 1 : 0);
    metrics.gauge(
        "database_connections",
        "Pooled connections to the database",
        open.database()::busyConnections,
        "state",
        "busy");
    metrics.gauge(
        "database_connections",
        "Pooled connections to the database",
        open.database()::idleConnections,
        "state",
        "idle");
  }

  void ofAudit(AuditRecorder recorder) {
    String dropped = "Audit events of requests that were not recorded";
    metrics.total("audit_dropped", dropped, recorder::droppedOverRate, "reason", "rate_limit");
    metrics.total("audit_dropped", dropped, recorder::droppedForRoom, "reason", "queue_full");
    metrics.total(
        "audit_written", "Audit events of requests that were recorded", recorder.outbox()::written);
    metrics.gauge(
        "audit_waiting", "Audit events that wait for the database", recorder.outbox()::waiting);
  }

  void ofAccessLog(AccessLog log) {
    metrics.total(
        "access_log_dropped",
        "Access log lines that were dropped because the queue was full",
        log.outbox()::dropped);
  }

  void ofConnections(S3Listener listener, Stores stores) {
    metrics.gauge("memory_bytes", "Memory in use", EventLoops::bufferBytes, "area", "buffers");
    metrics.gauge("client_connections", "Open connections on the S3 port", listener::connections);
    stores
        .all()
        .forEach(
            store ->
                metrics.gauge(
                    "store_connections",
                    "Open connections to the store",
                    store.client().pool()::connections,
                    "store",
                    store.name()));
  }
}
