package dev.rolegate.gateway.store;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Asks a store whether a bucket has versions, for callers that can do without the answer. Anyone
 * who opens a folder causes a call, so a store that hangs must not keep their threads.
 */
public final class VersioningLookup implements AutoCloseable {
  private static final Duration MAX_WAIT = Duration.ofSeconds(3);

  /** After a wait in vain, nobody waits for this long. */
  private static final Duration PAUSE = Duration.ofSeconds(20);

  private static final int THREADS = 4;
  private static final int MAX_WAITING = 32;

  private final StoreBuckets buckets;
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          1,
          TimeUnit.MINUTES,
          new ArrayBlockingQueue<>(MAX_WAITING),
          task -> new Thread(task, "ask for versioning"));
  private volatile long pausedUntil = System.nanoTime();

  VersioningLookup(StoreBuckets buckets) {
    this.buckets = buckets;
    threads.allowCoreThreadTimeOut(true);
  }

  /**
   * Enabled or Suspended. Empty if it was never enabled, or the store does not say in time. Blocks.
   */
  public Optional<String> of(String bucket) {
    if (System.nanoTime() - pausedUntil < 0) {
      return Optional.empty();
    }
    try {
      return threads
          .submit(() -> buckets.versioningOf(bucket))
          .get(MAX_WAIT.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException | RejectedExecutionException | ExecutionException unknown) {
      pausedUntil = System.nanoTime() + PAUSE.toNanos();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return Optional.empty();
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}
