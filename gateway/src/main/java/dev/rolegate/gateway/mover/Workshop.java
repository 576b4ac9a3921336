package dev.rolegate.gateway.mover;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.gateway.audit.Recorder;
import dev.rolegate.gateway.identity.Worlds;
import dev.rolegate.gateway.state.OpenUploads;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.transfer.TransferActs;
import dev.rolegate.gateway.wire.Loops;
import java.time.Instant;

/** What every run works with. */
public record Workshop(
    TransferActs acts,
    OpenUploads uploads,
    Stores stores,
    Worlds worlds,
    Recorder recorder,
    Loops loops) {
  Instant now() {
    return acts.management().now();
  }

  Decider decider() {
    return new Decider(worlds.current(), now());
  }
}
