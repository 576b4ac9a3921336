package dev.rolegate.gateway.identity;

import dev.rolegate.authz.model.World;
import java.util.concurrent.CompletionStage;

/** The access model as this gateway knows it. No method blocks. */
public interface WorldSource {
  /**
   * The world to decide in.
   *
   * @throws Problem if it can no longer be trusted
   */
  World current();

  /** Whether another gateway may have made a change that is not here yet. */
  boolean mayLag();

  /** Completes once all that was stored before this call is here, or when that takes too long. */
  CompletionStage<Void> caughtUp();
}
