package dev.rolegate.gateway.bucket;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreContents;
import dev.rolegate.gateway.store.StoreFailure;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Destroys the deleted buckets whose time has come. All that it needs is in the database and the
 * store, so after a crash any replica goes on. Every method blocks.
 */
public record Purger(Management management, Buckets buckets, Purges purges) {
  private static final Logger LOG = LoggerFactory.getLogger(Purger.class);
  private static final Duration RETRY = Duration.ofSeconds(30);
  private static final String JOB = "purge";

  public Purges.Progress progressOf(Bucket bucket) {
    return purges.of(bucket.id());
  }

  /** Tries a stuck purge again at the next run. */
  public void hurry(Bucket bucket) {
    purges.count(bucket.id(), 0, 0);
  }

  /** Purges every bucket of the store that is due. */
  public void run(OpenStore store, Leases.Lease lease) {
    for (Bucket bucket : management.state().world().deletedBuckets()) {
      if (bucket.location().store().equals(store.name())
          && isDue(bucket)
          && !purges.isWaiting(bucket.id(), management.now())) {
        try {
          // First, as a purge that was cut at its very end must not empty a later bucket of the
          // same name.
          buckets.settle(store);
          begin(bucket.id()).ifPresent(due -> purge(due, lease));
        } catch (StoreFailure failure) {
          LOG.warn("The purge of {} will be tried again: {}", bucket.name(), failure.getMessage());
          purges.postpone(bucket.id(), failure.withoutTheStore(), management.now().plus(RETRY));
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
    return management.changeAsSystem(
        JOB,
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

  private void purge(Bucket bucket, Leases.Lease lease) {
    StoreBuckets store = buckets.stores().of(bucket.location()).buckets();
    if (store.has(bucket.location().name())) {
      // Without the lease, another replica may have ended this purge, and the name be someone
      // else's.
      StoreContents contents = store.contentsOf(bucket.location().name(), lease::check);
      for (int uploads = contents.abortUploads(); uploads > 0; uploads = contents.abortUploads()) {
        purges.count(bucket.id(), 0, uploads);
      }
      for (int objects = contents.deleteObjects();
          objects > 0;
          objects = contents.deleteObjects()) {
        purges.count(bucket.id(), objects, 0);
      }
    }
    buckets.removeEmpty(bucket, Author.system(JOB), null);
    LOG.info("Purged the bucket {}", bucket.name());
  }
}
