package dev.rolegate.gateway.bucket;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreContents;
import dev.rolegate.gateway.store.StoreFailure;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Destroys the deleted buckets whose time has come, on one background thread. All that it needs is
 * in the database and the store, so after a crash it simply goes on.
 */
public final class Purger {
  private static final Logger LOG = LoggerFactory.getLogger(Purger.class);
  private static final Duration RETRY = Duration.ofSeconds(30);

  /**
   * What this run has removed from a bucket.
   *
   * @param obstacle why the purge is waiting to try again, if it is
   */
  public record Progress(long objects, long uploads, @Nullable String obstacle) {}

  private final Management management;
  private final Buckets buckets;
  private final StoreBuckets store;
  private final Map<Id, Progress> progress = new ConcurrentHashMap<>();
  private final Map<Id, Instant> retryAt = new ConcurrentHashMap<>();

  public Purger(Management management, Buckets buckets, StoreBuckets store) {
    this.management = management;
    this.buckets = buckets;
    this.store = store;
  }

  public Progress progressOf(Bucket bucket) {
    return progress.getOrDefault(bucket.id(), new Progress(0, 0, null));
  }

  /** Tries a stuck purge again at the next run. */
  public void hurry(Bucket bucket) {
    retryAt.remove(bucket.id());
    progress.computeIfPresent(
        bucket.id(), (id, done) -> new Progress(done.objects(), done.uploads(), null));
  }

  /** Purges every bucket that is due. Blocks for as long as that takes. */
  public void run() {
    for (Bucket bucket : management.state().world().deletedBuckets()) {
      if (isDue(bucket)
          && !retryAt.getOrDefault(bucket.id(), Instant.MIN).isAfter(management.now())) {
        try {
          // First, as a purge that was cut at its very end must not empty a later bucket of the
          // same name.
          buckets.settle();
          begin(bucket.id()).ifPresent(this::purge);
          progress.remove(bucket.id());
          retryAt.remove(bucket.id());
        } catch (StoreFailure failure) {
          LOG.warn("The purge of {} will be tried again: {}", bucket.name(), failure.getMessage());
          retryAt.put(bucket.id(), management.now().plus(RETRY));
          Progress done = progressOf(bucket);
          progress.put(
              bucket.id(), new Progress(done.objects(), done.uploads(), failure.withoutTheStore()));
        }
      }
    }
  }

  private boolean isDue(Bucket bucket) {
    return bucket.deletion() != null
        && (bucket.deletion().purging() || !bucket.deletion().purgeAt().isAfter(management.now()));
  }

  /** Decided inside a change, so that an undelete comes either wholly before it or not at all. */
  private Optional<Bucket> begin(Id id) {
    return management
        .state()
        .change(
            draft ->
                draft
                    .view()
                    .find(Bucket.class, id)
                    .filter(this::isDue)
                    .map(
                        bucket ->
                            draft.put(
                                bucket.withDeletion(
                                    new Bucket.Deletion(
                                        requireNonNull(bucket.deletion()).purgeAt(), true)))));
  }

  private void purge(Bucket bucket) {
    if (store.has(bucket.name())) {
      StoreContents contents = store.contentsOf(bucket.name());
      for (int uploads = contents.abortUploads(); uploads > 0; uploads = contents.abortUploads()) {
        count(bucket, 0, uploads);
      }
      for (int objects = contents.deleteObjects();
          objects > 0;
          objects = contents.deleteObjects()) {
        count(bucket, objects, 0);
      }
    }
    buckets.removeEmpty(bucket);
    LOG.info("Purged the bucket {}", bucket.name());
  }

  private void count(Bucket bucket, int objects, int uploads) {
    Progress done = progressOf(bucket);
    progress.put(
        bucket.id(), new Progress(done.objects() + objects, done.uploads() + uploads, null));
  }
}
