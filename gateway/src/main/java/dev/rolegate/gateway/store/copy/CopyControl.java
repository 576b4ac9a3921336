package dev.rolegate.gateway.store.copy;

import dev.rolegate.gateway.wire.StoreCall;
import io.vertx.core.Future;

/**
 * The hooks by which a copy's owner checks, counts and throttles it. Each method runs on the copy's
 * event loop, and throws to stop the copy.
 */
public interface CopyControl {
  /** Sees each call before it is sent, and resets it when the copy is over. */
  void guard(StoreCall call);

  /** Runs as the bytes pass, and last before the destination may finish a write. */
  void check();

  /**
   * Called for each chunk that is read.
   *
   * @param progress false if the chunk is read only for its MD5, and will be read again
   */
  default void count(int bytes, boolean progress) {}

  /** Completes when more may be read. */
  default Future<Void> pace() {
    return Future.succeededFuture();
  }
}
