package dev.rolegate.gateway.jobs.transfer;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.state.IterationTotals;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.s3.listing.KeyOrder;
import org.jspecify.annotations.Nullable;

/** Merges the listings of a transfer's two sides, in key order. Blocks. */
final class PairedListing {
  /**
   * What each side lists under one key. Two stores may order keys differently, so a side that lists
   * nothing may still have the object.
   *
   * @param key the source key, even if only the destination has an object
   */
  record Pair(
      String key, StoreObjects.@Nullable Listed source, StoreObjects.@Nullable Listed destination) {
    /** Counts one object, with the source's size if the source has it. */
    IterationTotals.Count count() {
      return new IterationTotals.Count(
          1, requireNonNull(source != null ? source : destination).size());
    }
  }

  private final Transfer.Plan plan;
  private final ObjectListing source;
  private final ObjectListing destination;
  private final boolean withExtras;

  /**
   * Starts after the given source key, or at the beginning if that is empty.
   *
   * @param withExtras whether to include objects that only the destination has
   */
  PairedListing(
      TransferRun run, TransferPermissions permissions, String after, boolean withExtras) {
    this.plan = run.transfer.plan();
    this.withExtras = withExtras;
    this.source = new ObjectListing(run, permissions.from, plan.from(), after);
    this.destination =
        new ObjectListing(
            run, permissions.to, plan.to(), after.isEmpty() ? "" : plan.destinationOf(after));
  }

  /** Null at the end. */
  @Nullable Pair next() {
    while (true) {
      StoreObjects.Listed here = source.peek();
      StoreObjects.Listed there = here != null || withExtras ? destination.peek() : null;
      if (there == null) {
        return here == null ? null : new Pair(here.key(), source.next(), null);
      }
      String key = plan.sourceOf(there.key());
      int order = here == null ? 1 : KeyOrder.compare(here.key(), key);
      if (here != null && order <= 0) {
        return new Pair(here.key(), source.next(), order == 0 ? destination.next() : null);
      }
      destination.next();
      if (withExtras) {
        return new Pair(key, null, there);
      }
    }
  }
}
