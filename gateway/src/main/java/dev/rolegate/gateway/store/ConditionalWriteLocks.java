package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Digests;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Allows one conditional write per object at a time, across all replicas. This gateway's writes
 * queue locally, so only the first polls the database. It holds one entry for each object that a
 * request is waiting for. Shared by all event loops.
 */
final class ConditionalWriteLocks implements AutoCloseable {
  private static final Duration MAX_WAIT = Duration.ofSeconds(30);
  private static final int MAX_WRITES_PER_OBJECT = 1000;
  private static final Duration POLL = Duration.ofMillis(10);

  /** How long a store gets to finish or drop a write whose response was lost. */
  private static final Duration HOLD_AFTER_LOST_RESPONSE = Duration.ofSeconds(10);

  /** Leaves half of the database connections free for other work. */
  private static final int THREADS = 4;

  private final Leases leases;
  private final ExecutorService threads = Executors.newFixedThreadPool(THREADS);
  private final Map<String, CompletableFuture<Void>> lastInLine = new ConcurrentHashMap<>();

  /** A write stays in line after its client has left, so connections do not bound these. */
  private final Map<String, Integer> lineLengths = new ConcurrentHashMap<>();

  ConditionalWriteLocks(Leases leases) {
    this.leases = leases;
  }

  /**
   * Checks and then writes, with the object's lock held throughout.
   *
   * @param object the store's name followed by the object's path
   */
  <T> Future<T> holding(String object, Supplier<Future<?>> check, Supplier<Future<T>> write) {
    String name = "the object " + Digests.sha256Hex(object.getBytes(UTF_8));
    if (lineLengths.merge(name, 1, Integer::sum) > MAX_WRITES_PER_OBJECT) {
      shortenLine(name);
      return Future.failedFuture(busy());
    }
    long deadline = System.nanoTime() + MAX_WAIT.toNanos();
    CompletableFuture<Void> mine = new CompletableFuture<>();
    CompletableFuture<Void> before =
        requireNonNullElse(lastInLine.put(name, mine), CompletableFuture.completedFuture(null));
    Runnable leave =
        () -> {
          shortenLine(name);
          lastInLine.remove(name, mine);
          mine.complete(null);
        };
    Promise<Leases.Lease> taken = Promise.promise();
    Future<Void> turn = EventLoop.await(before);
    EventLoop.await(before.copy().completeOnTimeout(null, MAX_WAIT.toSeconds(), TimeUnit.SECONDS))
        .onComplete(waited -> take(name, deadline, taken));
    return taken
        .future()
        .onFailure(failure -> turn.onComplete(over -> leave.run()))
        .compose(
            lease -> {
              Runnable release =
                  () ->
                      threads.execute(
                          () -> {
                            try {
                              lease.close();
                            } finally {
                              leave.run();
                            }
                          });
              return Future.succeededFuture()
                  .compose(start -> check.get().mapEmpty())
                  .andThen(
                      checked -> {
                        if (checked.succeeded()) {
                          lease.check();
                        }
                      })
                  .onFailure(failure -> release.run())
                  .compose(checked -> writeAndRelease(write, release));
            });
  }

  private void shortenLine(String name) {
    lineLengths.computeIfPresent(name, (same, length) -> length == 1 ? null : length - 1);
  }

  private static S3Exception busy() {
    return ErrorCode.SLOW_DOWN.because(
        "Other conditional writes of this key are in progress. Please try again.");
  }

  private static <T> Future<T> writeAndRelease(Supplier<Future<T>> write, Runnable release) {
    return Future.succeededFuture()
        .compose(start -> write.get())
        .onComplete(
            outcome -> {
              if (outcome.cause() instanceof IOException lost
                  && !(lost instanceof ConnectException)) {
                EventLoop.sleep(HOLD_AFTER_LOST_RESPONSE).onSuccess(later -> release.run());
              } else {
                release.run();
              }
            });
  }

  private void take(String name, long deadline, Promise<Leases.Lease> taken) {
    EventLoop.offload(
            threads,
            () -> {
              if (System.nanoTime() - deadline >= 0) {
                throw busy();
              }
              return leases.tryTake(name);
            })
        .onComplete(
            lease ->
                lease.ifPresentOrElse(
                    taken::complete,
                    () -> EventLoop.sleep(POLL).onSuccess(later -> take(name, deadline, taken))),
            taken::fail);
  }

  @Override
  public void close() {
    threads.shutdown();
  }
}
