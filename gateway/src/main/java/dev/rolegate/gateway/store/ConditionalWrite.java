package dev.rolegate.gateway.store;

import io.vertx.core.Future;
import java.util.function.Supplier;

/** The last step of one write, which goes ahead only while the write's conditions hold. */
public interface ConditionalWrite {
  /** For a write that has no condition, or whose store keeps it. */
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
   * Fails with S3's 412 or 404 if a condition does not hold, and then never runs the step. The
   * store may answer 412 itself, too.
   *
   * @param finish lets the store finish the write, and completes once the whole answer is read. It
   *     fails with an {@link java.io.IOException} if that answer is lost
   */
  <T> Future<T> commit(Supplier<Future<T>> finish);

  /**
   * Whether the store gets the condition only with a request that is begun inside {@link #commit}.
   * For one that is begun earlier, only the gateway checks it.
   */
  default boolean needsTheWholeRequest() {
    return false;
  }
}
