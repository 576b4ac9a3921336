package dev.rolegate.gateway.jobs.purge;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.manage.bucket.DeletedBuckets;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreContents;
import dev.rolegate.gateway.store.StoreFailure;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Destroys deleted buckets once their purge time has passed. All progress is in the database and
 * the store, so any replica can resume after a crash. Every method blocks.
 */
public final class BucketPurger {
  private static final Logger LOG = LoggerFactory.getLogger(BucketPurger.class);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(30);
  private static final String JOB = "purge";

  private final DeletedBuckets deleted;
  private final Management management;
  private final BucketProvisioning buckets;
  private final Purges purges;

  /** Thrown when the bucket was undeleted during its purge. */
  private static final class PurgeCancelled extends RuntimeException {}

  public BucketPurger(DeletedBuckets deleted) {
    this.deleted = deleted;
    this.management = deleted.management();
    this.buckets = deleted.buckets();
    this.purges = deleted.purges();
  }

  /** Purges every bucket of the store that is due. */
  public void run(ConnectedStore store, Leases.Lease jobs) {
    for (Bucket bucket : management.state().world().deletedBuckets()) {
      if (bucket.location().store().equals(store.name())
          && isDue(bucket)
          && !purges.isWaiting(bucket.id(), management.now())) {
        try {
          // Settle first: a purge that was interrupted at its very end must not empty a newer
          // bucket with the same name.
          buckets.settle(store);
          begin(bucket.id()).ifPresent(due -> purge(due, jobs));
        } catch (StoreFailure failure) {
          LOG.warn("The purge of {} will be tried again: {}", bucket.name(), failure.getMessage());
          if (failure.isRefusal()) {
            purges.setUnanswered(bucket.id(), false);
          }
          purges.postpone(
              bucket.id(), failure.withoutTheStore(), management.now().plus(RETRY_DELAY));
        } catch (PurgeCancelled e) {
          LOG.info("The purge of {} was called off", bucket.name());
        }
      }
    }
  }

  private boolean isDue(Bucket bucket) {
    return bucket.deletion() != null
        && (bucket.deletion().purging() || !bucket.deletion().purgeAt().isAfter(management.now()));
  }

  /** Marks the bucket as purging. The transaction keeps this from racing with an undelete. */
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

  private void purge(Bucket bucket, Leases.Lease jobs) {
    StoreBuckets store = buckets.stores().of(bucket.location()).buckets();
    if (store.mayHave(bucket.location().name())) {
      store.contentsOf(bucket.location().name()).removeAll(step -> perform(bucket, jobs, step));
    }
    perform(
        bucket,
        jobs,
        guard -> {
          guard.run();
          buckets.removeEmpty(bucket, EventAuthor.system(JOB), null);
          return new StoreContents.Removed(0, 0);
        });
    LOG.info("Purged the bucket {}", bucket.name());
  }

  /**
   * Runs one step of the purge. A delete that gets no response may still take effect, so it is
   * recorded before it is sent.
   */
  private void perform(
      Bucket bucket, Leases.Lease jobs, Function<Runnable, StoreContents.Removed> step) {
    StoreContents.Removed removed;
    try (Leases.Lease lease = deleted.leaseOn(bucket)) {
      management.state().refresh();
      if (!DeletedBuckets.isPurging(
          management
              .state()
              .world()
              .bucketAt(bucket.location())
              .filter(there -> there.id().equals(bucket.id())))) {
        throw new PurgeCancelled();
      }
      purges.setUnanswered(bucket.id(), true);
      try {
        removed =
            step.apply(
                () -> {
                  // If either lease is lost, another replica may have finished or cancelled this
                  // purge.
                  jobs.check();
                  lease.check();
                });
      } catch (StoreFailure failure) {
        purges.setUnanswered(bucket.id(), failure.stated().isEmpty() && !failure.isRejection());
        throw failure;
      }
      purges.setUnanswered(bucket.id(), false);
    }
    if (removed.objects() + removed.uploads() > 0) {
      purges.count(bucket.id(), removed.objects(), removed.uploads());
    }
  }
}
