package dev.rolegate.gateway.store;

import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Keeps this gateway's writes and its deletion of a bucket apart. On a store that deletes a full
 * bucket, a write between the check for emptiness and the deletion would be acknowledged and lost.
 * Each side notes itself before it looks for the other, so at least one sees the other. It holds
 * one entry for each write in progress. Shared by all threads, and never waits.
 */
public final class BucketDeletionGuard {
  private final Map<Future<?>, String> writes = new ConcurrentHashMap<>();
  private final Set<String> deleting = ConcurrentHashMap.newKeySet();

  /**
   * Notes that the store may now finish a write, or throws if its bucket is being deleted.
   *
   * @param over completes when the request has ended, and tells it from others
   */
  public void admit(String bucket, Future<?> over) {
    if (writes.put(over, bucket) == null) {
      over.onComplete(ended -> writes.remove(over));
    }
    if (deleting.contains(bucket)) {
      throw ErrorCode.SERVICE_UNAVAILABLE.because("The bucket is being deleted. Please try again.");
    }
  }

  /**
   * Runs the deletion while no write is admitted. False, without running it, if one is under way.
   * For the holder of the store's turn.
   */
  public boolean excludeDuring(String bucket, Runnable deletion) {
    deleting.add(bucket);
    try {
      boolean alone = !writes.containsValue(bucket);
      if (alone) {
        deletion.run();
      }
      return alone;
    } finally {
      deleting.remove(bucket);
    }
  }
}
