package dev.rolegate.gateway.identity;

import dev.rolegate.authz.model.World;
import java.util.concurrent.CompletionStage;

/** The access model as this gateway knows it. No method blocks. */
public interface WorldSource {
  /**
   * The current snapshot of the access model.
   *
   * @throws Problem if it can no longer be trusted
   */
  World current();

  /** Whether another gateway may have made a change that is not here yet. */
  boolean mayLag();

  /** Completes once every change stored before this call has been loaded, or after a timeout. */
  CompletionStage<Void> caughtUp();
}
