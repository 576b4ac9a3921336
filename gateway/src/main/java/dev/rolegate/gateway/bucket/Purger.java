package dev.rolegate.gateway.bucket;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreContents;
import dev.rolegate.gateway.store.StoreFailure;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Destroys the deleted buckets whose time has come, and brings others back. All that it needs is in
 * the database and the store, so after a crash any replica goes on. Each step that deletes holds
 * the bucket's lease, and so does an undelete. Every method blocks.
 */
public record Purger(Management management, Buckets buckets, Purges purges) {
  private static final Logger LOG = LoggerFactory.getLogger(Purger.class);
  private static final Duration RETRY = Duration.ofSeconds(30);
  private static final String JOB = "purge";

  /** Ends an attempt whose bucket has been brought back. */
  private static final class CalledOff extends RuntimeException {}

  public Purges.Progress progressOf(Bucket bucket) {
    return purges.of(bucket.id());
  }

  /** Tries a stuck purge again at the next run. */
  public void hurry(Bucket bucket) {
    purges.count(bucket.id(), 0, 0);
  }

  /** Brings a deleted bucket back, or what is left of one whose purge is held up. */
  public Bucket undelete(Requester requester, String name) {
    Bucket named =
        management.rehearse(requester, (draft, actor) -> BucketActs.undelete(draft, actor, name));
    try (Leases.Lease lease = leaseOn(named)) {
      return management.transact(
          requester,
          (transaction, actor) -> {
            boolean purging = isPurging(transaction.draft().view().find(Bucket.class, named.id()));
            Bucket bucket = BucketActs.undelete(transaction.draft(), actor, named.id().value());
            if (purging) {
              requireHeldUp(bucket);
            }
            Purges.forget(transaction, bucket.id());
            lease.check();
            return bucket;
          });
    }
  }

  /** Purges every bucket of the store that is due. */
  public void run(OpenStore store, Leases.Lease jobs) {
    for (Bucket bucket : management.state().world().deletedBuckets()) {
      if (bucket.location().store().equals(store.name())
          && isDue(bucket)
          && !purges.isWaiting(bucket.id(), management.now())) {
        try {
          // First, as a purge that was cut at its very end must not empty a later bucket of the
          // same name.
          buckets.settle(store);
          begin(bucket.id()).ifPresent(due -> purge(due, jobs));
        } catch (StoreFailure failure) {
          LOG.warn("The purge of {} will be tried again: {}", bucket.name(), failure.getMessage());
          if (failure.isRefusal()) {
            purges.setUnanswered(bucket.id(), false);
          }
          purges.postpone(bucket.id(), failure.withoutTheStore(), management.now().plus(RETRY));
        } catch (CalledOff e) {
          LOG.info("The purge of {} was called off", bucket.name());
        }
      }
    }
  }

  private void requireHeldUp(Bucket bucket) {
    String purged = "bucket/" + bucket.name() + " is being purged";
    if (purges.isUnanswered(bucket.id())) {
      throw Problem.conflict(
          purged + ", and its store has not answered the last delete: try again once it answers");
    } else if (progressOf(bucket).obstacle() == null) {
      throw Problem.conflict(purged + ", and can be brought back only if its store holds that up");
    }
  }

  private boolean isDue(Bucket bucket) {
    return bucket.deletion() != null
        && (bucket.deletion().purging() || !bucket.deletion().purgeAt().isAfter(management.now()));
  }

  private static boolean isPurging(Optional<Bucket> bucket) {
    return bucket.map(Bucket::deletion).filter(Bucket.Deletion::purging).isPresent();
  }

  /** Decided inside a change, so that an undelete comes either wholly before it or after it. */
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
          buckets.removeEmpty(bucket, Author.system(JOB), null);
          return new StoreContents.Removed(0, 0);
        });
    LOG.info("Purged the bucket {}", bucket.name());
  }

  /** A delete that got no answer may yet take effect, so it is noted before it is sent. */
  private void perform(
      Bucket bucket, Leases.Lease jobs, Function<Runnable, StoreContents.Removed> step) {
    StoreContents.Removed removed;
    try (Leases.Lease lease = leaseOn(bucket)) {
      management.state().refresh();
      if (!isPurging(
          management
              .state()
              .world()
              .bucketAt(bucket.location())
              .filter(there -> there.id().equals(bucket.id())))) {
        throw new CalledOff();
      }
      purges.setUnanswered(bucket.id(), true);
      try {
        removed =
            step.apply(
                () -> {
                  // Without them, another replica may have ended this purge or called it off.
                  jobs.check();
                  lease.check();
                });
      } catch (StoreFailure failure) {
        purges.setUnanswered(bucket.id(), failure.stated().isEmpty());
        throw failure;
      }
      purges.setUnanswered(bucket.id(), false);
    }
    if (removed.objects() + removed.uploads() > 0) {
      purges.count(bucket.id(), removed.objects(), removed.uploads());
    }
  }

  private Leases.Lease leaseOn(Bucket bucket) {
    return buckets.leases().take("the purge of " + bucket.id().value());
  }
}
