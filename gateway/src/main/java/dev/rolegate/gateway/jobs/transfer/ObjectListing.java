package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.gateway.manage.transfer.TransferScope;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.store.StoreObjects;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Iterates over one side of a transfer in key order, a page at a time. Every method blocks. */
final class ObjectListing {
  private final TransferRun run;
  private final StoreObjects objects;
  private final Transfer.Side side;
  private final Deque<StoreObjects.Listed> page = new ArrayDeque<>();
  private @Nullable String marker;

  /** Starts after the given key, or at the beginning if that is empty. */
  ObjectListing(TransferRun run, Bucket bucket, Transfer.Side side, String after) {
    this.run = run;
    this.objects =
        run.services.stores().of(bucket.location()).buckets().objectsIn(bucket.location().name());
    this.side = side;
    this.marker = after;
  }

  /** Null at the end. */
  StoreObjects.@Nullable Listed next() {
    return peek() == null ? null : page.remove();
  }

  /** Returns the next object without consuming it, or null at the end. */
  StoreObjects.@Nullable Listed peek() {
    while (page.isEmpty() && marker != null) {
      run.pause(run.requests.take(1));
      StoreObjects.Listing listing = objects.list(side.prefix(), marker);
      listing.objects().stream()
          .filter(object -> TransferScope.includes(run.transfer.plan(), side, object.key()))
          .forEach(page::add);
      marker = listing.next();
    }
    return page.peek();
  }
}
