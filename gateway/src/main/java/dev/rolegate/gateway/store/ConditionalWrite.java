package dev.rolegate.gateway.store;

import io.vertx.core.Future;
import java.util.function.Supplier;

/** Commits one write, but only if its conditions hold. */
public interface ConditionalWrite {
  /** For a write that has no condition, or whose store enforces it. */
  ConditionalWrite UNCHECKED =
      new ConditionalWrite() {
        @Override
        public <T> Future<T> commit(Supplier<Future<T>> finish) {
          try {
            return finish.get();
          } catch (RuntimeException e) {
            return Future.failedFuture(e);
          }
        }
      };

  /**
   * Fails with S3's 412 or 404, without calling {@code finish}, if a condition does not hold. The
   * store may also respond with 412 itself.
   *
   * @param finish lets the store finish the write, and completes once the whole response is read.
   *     It fails with an {@link java.io.IOException} if that response is lost
   */
  <T> Future<T> commit(Supplier<Future<T>> finish);

  /**
   * Whether the request must start inside {@link #commit} for the store to receive the condition.
   * If it starts earlier, only the gateway checks the condition.
   */
  default boolean needsTheWholeRequest() {
    return false;
  }
}
