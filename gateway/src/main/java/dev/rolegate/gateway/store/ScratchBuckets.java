package dev.rolegate.gateway.store;

import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Temporary buckets for probing a store. Each stays in the journal and under a lease while it may
 * exist, so one left by a crash is removed later. Every method blocks.
 */
public final class ScratchBuckets {
  private static final Logger LOG = LoggerFactory.getLogger(ScratchBuckets.class);

  private final String store;
  private final StoreBuckets buckets;
  private final BucketJournal journal;
  private final Leases leases;

  /** One bucket. Closing it removes it with all that it holds. */
  final class Scratch implements AutoCloseable {
    final String name = "rolegate-scratch-" + UUID.randomUUID();
    private final Leases.Lease lease = leases.take(name);
    private boolean removed;

    boolean isRemoved() {
      return removed;
    }

    @Override
    public void close() {
      try (lease) {
        remove(name);
        removed = true;
      } catch (StoreFailure | Problem failure) {
        LOG.warn(
            "The scratch bucket {} will be removed later: {}", name, FailureMessages.of(failure));
      }
    }
  }

  ScratchBuckets(String store, StoreBuckets buckets, BucketJournal journal, Leases leases) {
    this.store = store;
    this.buckets = buckets;
    this.journal = journal;
    this.leases = leases;
  }

  Scratch create(boolean objectLock) {
    Scratch scratch = new Scratch();
    Location location = new Location(store, scratch.name);
    try {
      journal.addScratch(location);
      buckets.create(scratch.name, objectLock);
      return scratch;
    } catch (RuntimeException failure) {
      try (scratch.lease) {
        if (failure instanceof StoreFailure refusal && refusal.changedNothing()) {
          journal.remove(location);
        }
      }
      throw failure;
    }
  }

  /** Removes the scratch buckets that are no longer in use. */
  public void removeLeft() {
    for (Location left : journal.scratchBuckets(store)) {
      leases
          .tryTake(left.name())
          .ifPresent(
              lease -> {
                try (lease) {
                  remove(left.name());
                }
              });
    }
  }

  private void remove(String name) {
    if (buckets.mayHave(name)) {
      buckets.contentsOf(name).removeAll();
      buckets.delete(name);
    }
    journal.remove(new Location(store, name));
  }
}
