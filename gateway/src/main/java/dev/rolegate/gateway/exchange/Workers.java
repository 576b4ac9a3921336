package dev.rolegate.gateway.exchange;

import static java.util.Objects.requireNonNull;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.Callable;

/** Work that takes too long for an event loop, such as parsing megabytes of XML. */
public final class Workers {
  private Workers() {}

  /** Runs it on a worker, and completes on the calling loop. */
  public static <T> Future<T> run(Callable<T> work) {
    return requireNonNull(Vertx.currentContext()).executeBlocking(work, false);
  }
}
