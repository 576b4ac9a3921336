package dev.rolegate.gateway.store;

import dev.rolegate.gateway.config.Backend;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.wire.tls.Certificates;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;

/**
 * One store, with all that talks to it. It shares no connection and no thread with another, so it
 * holds none up.
 */
public final class ConnectedStore implements AutoCloseable {
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int PATIENCE_SECONDS = 3;

  /** A start waits for the probe, and a store counts as down until its probe has ended. */
  public static final Duration PROBE_TIMEOUT = Duration.ofSeconds(20);

  private final StoreEndpoint store;
  private final StoreBuckets buckets;
  private final StoreBuckets impatient;
  private final StoreClient client;
  private final ChecksumSupport checksums;
  private final ChecksumNeeds checksumNeeds;
  private final ScratchBuckets scratchBuckets;
  private final ConditionalWrites conditionalWrites;
  private final SubresourceSupport subresources = new SubresourceSupport();
  private final BucketDeletionGuard writes = new BucketDeletionGuard();
  private final ExecutorService worker = Executors.newSingleThreadExecutor();
  private final ExecutorService prober = Executors.newSingleThreadExecutor();
  private CompletableFuture<Void> probe = CompletableFuture.completedFuture(null);
  private CompletableFuture<Boolean> verdict = CompletableFuture.completedFuture(true);
  private volatile long probedAt = System.nanoTime() - 2 * FRESH_NANOS;

  /** The timeout is how long it may be silent. */
  public ConnectedStore(
      String name,
      Backend backend,
      Duration timeout,
      Clock clock,
      LongConsumer latencies,
      BucketJournal journal,
      Leases leases) {
    this.store =
        new StoreEndpoint(
            name,
            backend.endpoint(),
            backend.region(),
            StoreKey.of(backend),
            backend.ca() == null ? null : Certificates.read(backend.ca()).trust());
    this.buckets = new StoreBuckets(store, timeout);
    this.impatient = new StoreBuckets(store, Collections.min(List.of(timeout, PROBE_TIMEOUT)));
    this.client = new StoreClient(store, timeout, clock, latencies);
    this.checksums = new ChecksumSupport(name, backend.checksums());
    this.checksumNeeds = new ChecksumNeeds(client, checksums, subresources);
    this.scratchBuckets = new ScratchBuckets(name, buckets, journal, leases);
    this.conditionalWrites =
        new ConditionalWrites(
            client,
            new ConditionSupport(buckets.calls(), client, scratchBuckets),
            new ConditionalWriteLocks(leases));
  }

  public String name() {
    return store.name();
  }

  public StoreBuckets buckets() {
    return buckets;
  }

  public BucketDeletionGuard writes() {
    return writes;
  }

  public StoreClient client() {
    return client;
  }

  public ChecksumSupport checksums() {
    return checksums;
  }

  public ConditionalWrites conditionalWrites() {
    return conditionalWrites;
  }

  public ScratchBuckets scratchBuckets() {
    return scratchBuckets;
  }

  public ChecksumNeeds checksumNeeds() {
    return checksumNeeds;
  }

  public SubresourceSupport subresources() {
    return subresources;
  }

  /** For the blocking calls of S3 requests. */
  public Executor worker() {
    return worker;
  }

  /**
   * Fails with the {@link StoreFailure}. However often this is called, the store is asked once a
   * second at most.
   */
  public synchronized CompletableFuture<Void> probe() {
    if (probe.isDone() && System.nanoTime() - probedAt > FRESH_NANOS) {
      boolean wasUp = !probe.isCompletedExceptionally();
      probe =
          CompletableFuture.runAsync(
              () -> {
                try {
                  impatient.check();
                } finally {
                  probedAt = System.nanoTime();
                }
              },
              prober);
      verdict =
          wasUp
              ? probe
                  .handle((done, failure) -> failure == null)
                  .completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS)
              : CompletableFuture.completedFuture(false);
    }
    return probe;
  }

  /** Waits for a {@link #probe}, and throws its failure. */
  public void requireAnswer() {
    try {
      probe().join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof StoreFailure failure ? failure : e;
    }
  }

  /** Whether it answers in time. One that was down is not waited for. */
  public synchronized CompletableFuture<Boolean> answers() {
    CompletableFuture<Void> latest = probe();
    return latest.isDone()
        ? CompletableFuture.completedFuture(!latest.isCompletedExceptionally())
        : verdict;
  }

  @Override
  public void close() {
    worker.shutdownNow();
    prober.shutdownNow();
    conditionalWrites.close();
    buckets.close();
    impatient.close();
    store.key().close();
  }

  @Override
  public String toString() {
    return store.toString();
  }
}
