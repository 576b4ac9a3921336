package dev.rolegate.gateway.manage.bucket;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.audit.DecidingGrant;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The exclusive right, across all replicas, to create and remove buckets on one store. Each step is
 * written to the journal before it is sent to the store, and {@link #settle} repairs whatever a
 * crash or a timeout left half done. Every method blocks.
 */
record StoreBucketsLock(
    ConnectedStore store, Leases.Lease lease, Management management, BucketJournal journal)
    implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StoreBucketsLock.class);
  private static final EventAuthor RECOVERY = EventAuthor.system("crash recovery");

  void create(Location location, boolean objectLock) {
    step(
        new BucketJournal.Entry(location, null, null),
        () -> store.buckets().create(location.name(), objectLock));
  }

  /**
   * Removes an empty bucket. One with objects is refused first, so that trying to delete it never
   * blocks its writers.
   */
  void remove(Bucket bucket, EventAuthor author, @Nullable DecidingGrant decidedBy) {
    Location location = bucket.location();
    String name = location.name();
    BucketJournal.Entry entry =
        new BucketJournal.Entry(
            location, bucket.id(), store.buckets().creationDates().get(name), management.now());
    Runnable removal =
        () -> {
          step(entry, () -> store.buckets().delete(name));
          forget(bucket, author, decidedBy);
          journal.remove(location);
        };
    if (store.buckets().hasContents(name) || !store.writes().excludeDuring(name, removal)) {
      throw StoreFailure.notEmpty(store.client().store(), name);
    }
  }

  /**
   * Undoes each creation that was never committed, and finishes each removal that the store carried
   * out.
   */
  void settle() {
    // The previous lock holder's changes may not have been loaded yet.
    management.state().refresh();
    for (BucketJournal.Entry entry : journal.entries(store.name())) {
      lease.check();
      Optional<Bucket> there = management.state().world().bucketAt(entry.location());
      if (entry.removedId() != null) {
        there
            .filter(bucket -> bucket.id().equals(entry.removedId()))
            .ifPresent(bucket -> settleRemoval(bucket, entry));
      } else if (there.isEmpty()) {
        undoCreation(entry.location().name());
      }
      journal.remove(entry.location());
    }
  }

  void settleIfPossible() {
    try {
      settle();
    } catch (StoreFailure | Problem failure) {
      LOG.warn(
          "Could not clean up after creating buckets, and will retry later: {}",
          FailureMessages.of(failure));
    }
  }

  /**
   * Runs one journaled step. If the store refuses the first attempt, nothing needs repair. After
   * any other failure the outcome is unknown.
   */
  private void step(BucketJournal.Entry entry, Runnable inTheStore) {
    lease.check();
    journal.add(entry);
    try {
      inTheStore.run();
    } catch (StoreFailure failure) {
      if (failure.changedNothing()) {
        journal.remove(entry.location());
      }
      throw failure;
    }
  }

  /**
   * A bucket with the same name and another creation date is a new one that belongs to someone
   * else. But Amazon also changes that date when a bucket's settings change, so its contents are
   * considered too.
   */
  private void settleRemoval(Bucket bucket, BucketJournal.Entry entry) {
    StoreBuckets buckets = store.buckets();
    String name = entry.location().name();
    if (!buckets.mayHave(name)) {
      forget(bucket, RECOVERY, null);
      return;
    }
    if (entry.storeCreatedAt() == null) {
      return;
    }
    Instant date = buckets.creationDates().get(name);
    if (entry.storeCreatedAt().equals(date)
        || (date != null
            && buckets.provesAge(
                name, date, requireNonNullElse(entry.begunAt(), entry.storeCreatedAt())))) {
      return;
    }
    if (date != null && (buckets.provesAge(name, date, date) || !buckets.hasContents(name))) {
      LOG.warn(
          "The bucket {} has had a different creation date in its store since its deletion was"
              + " interrupted, so it may be someone else's and is now hidden: undelete it if it is"
              + " the same bucket",
          bucket.name());
      management.changeAs(
          RECOVERY,
          null,
          draft ->
              draft.put(
                  draft
                      .view()
                      .get(Bucket.class, bucket.id())
                      .withDeletion(Bucket.Deletion.ON_HOLD)));
    } else {
      forget(bucket, RECOVERY, null);
    }
  }

  /**
   * Deletes the bucket only if it is empty. One that somebody has filled since stays in the store,
   * unadopted.
   */
  private void undoCreation(String name) {
    try {
      store.buckets().delete(name);
    } catch (StoreFailure failure) {
      if (!failure.isRejection()) {
        throw failure;
      }
      LOG.warn("The bucket {} stays in the store, unadopted: {}", name, failure.getMessage());
    }
  }

  private void forget(Bucket bucket, EventAuthor author, @Nullable DecidingGrant decidedBy) {
    management.changeAs(
        author,
        decidedBy,
        draft -> {
          draft.remove(bucket);
          return bucket;
        });
  }

  @Override
  public void close() {
    lease.close();
  }
}
