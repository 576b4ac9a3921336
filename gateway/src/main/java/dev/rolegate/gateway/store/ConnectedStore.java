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
 * One store, with its clients and caches. Stores share no connections or threads, so a slow one
 * cannot delay another.
 */
public final class ConnectedStore implements AutoCloseable {
  private static final long PROBE_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int MAX_WAIT_SECONDS = 3;

  /** Startup waits for the probe, and a store counts as down until its probe has ended. */
  public static final Duration PROBE_TIMEOUT = Duration.ofSeconds(20);

  private final StoreEndpoint store;
  private final StoreBuckets buckets;
  private final StoreBuckets probeBuckets;
  private final VersioningLookup versioning;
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
  private CompletableFuture<Boolean> isUp = CompletableFuture.completedFuture(true);
  private volatile boolean copiesLocksAsS3Does;
  private volatile long probedAt = System.nanoTime() - 2 * PROBE_INTERVAL_NANOS;

  /** The timeout is the longest that the store may send nothing. */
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
    this.probeBuckets = new StoreBuckets(store, Collections.min(List.of(timeout, PROBE_TIMEOUT)));
    this.versioning = new VersioningLookup(probeBuckets);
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

  public VersioningLookup versioning() {
    return versioning;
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

  /** Whether the store is known to give a copy the same locks as an upload. */
  public boolean copiesLocksAsS3Does() {
    return copiesLocksAsS3Does || store.embedded();
  }

  public void noteCopiesLocksAsS3Does() {
    copiesLocksAsS3Does = true;
  }

  /** For the blocking calls of S3 requests. */
  public Executor worker() {
    return worker;
  }

  /**
   * Checks that the store responds, and fails with a {@link StoreFailure} if not. The store is
   * asked at most once a second.
   */
  public synchronized CompletableFuture<Void> probe() {
    if (probe.isDone() && System.nanoTime() - probedAt > PROBE_INTERVAL_NANOS) {
      boolean wasUp = !probe.isCompletedExceptionally();
      probe =
          CompletableFuture.runAsync(
              () -> {
                try {
                  probeBuckets.check();
                } finally {
                  probedAt = System.nanoTime();
                }
              },
              prober);
      isUp =
          wasUp
              ? probe
                  .handle((done, failure) -> failure == null)
                  .completeOnTimeout(false, MAX_WAIT_SECONDS, TimeUnit.SECONDS)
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

  /** Whether the store responds in time. If it was down at the last probe, this does not wait. */
  public synchronized CompletableFuture<Boolean> answers() {
    CompletableFuture<Void> latest = probe();
    return latest.isDone()
        ? CompletableFuture.completedFuture(!latest.isCompletedExceptionally())
        : isUp;
  }

  @Override
  public void close() {
    worker.shutdownNow();
    prober.shutdownNow();
    conditionalWrites.close();
    buckets.close();
    versioning.close();
    probeBuckets.close();
    store.key().close();
  }

  @Override
  public String toString() {
    return store.toString();
  }
}
