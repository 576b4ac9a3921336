package dev.rolegate.gateway.store;

import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps this gateway's writes from overlapping its deletion of a bucket. Some stores delete a
 * non-empty bucket, so a write between the emptiness check and the deletion would be acknowledged
 * and lost. Each side registers itself before it looks for the other, so at least one sees the
 * other. It holds one entry per write in progress. Thread-safe, and never waits.
 */
public final class BucketDeletionGuard {
  private final Map<Future<?>, String> writes = new ConcurrentHashMap<>();
  private final Set<String> deleting = ConcurrentHashMap.newKeySet();

  /**
   * Registers a write that is about to commit, or throws if its bucket is being deleted.
   *
   * @param requestEnded completes when the request has ended, and also identifies the request
   */
  public void admit(String bucket, Future<?> requestEnded) {
    if (writes.put(requestEnded, bucket) == null) {
      requestEnded.onComplete(ended -> writes.remove(requestEnded));
    }
    if (deleting.contains(bucket)) {
      throw ErrorCode.SERVICE_UNAVAILABLE.because("The bucket is being deleted. Please try again.");
    }
  }

  /**
   * Runs the deletion while refusing new writes. Returns false without running it if a write is in
   * progress. The caller must hold the store's {@code StoreBucketsLock}.
   */
  public boolean excludeDuring(String bucket, Runnable deletion) {
    deleting.add(bucket);
    try {
      boolean noWrites = !writes.containsValue(bucket);
      if (noWrites) {
        deletion.run();
      }
      return noWrites;
    } finally {
      deleting.remove(bucket);
    }
  }
}
