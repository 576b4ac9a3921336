package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.manage.transfer.TransferActions;
import dev.rolegate.gateway.state.TransferUploads;
import dev.rolegate.gateway.state.audit.AuditRecorder;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.wire.EventLoops;
import java.time.Instant;

/** The services that all transfer runs share. */
public record TransferServices(
    TransferActions acts,
    TransferUploads uploads,
    Stores stores,
    WorldSource worlds,
    AuditRecorder recorder,
    EventLoops loops) {
  Instant now() {
    return acts.management().now();
  }

  Decider decider() {
    return new Decider(worlds.current(), now());
  }
}
