package dev.rolegate.gateway.mover;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.s3.listing.KeyOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Goes through the objects under a prefix in their order, a page at a time. Every method blocks.
 */
final class Walk {
  private final Run run;
  private final StoreObjects objects;
  private final String prefix;
  private final Deque<StoreObjects.Listed> page = new ArrayDeque<>();
  private @Nullable String marker;

  /** From the key after that one; from the first if it is empty. */
  Walk(Run run, Bucket bucket, String prefix, String after) {
    this.run = run;
    this.objects =
        run.shop.stores().of(bucket.location()).buckets().objectsIn(bucket.location().name());
    this.prefix = prefix;
    this.marker = after;
  }

  /** Null at the end. */
  StoreObjects.@Nullable Listed next() {
    return peek() == null ? null : page.remove();
  }

  /** The object with that key, if there is one. Keys must be asked for in their order. */
  StoreObjects.@Nullable Listed seek(String key) {
    for (StoreObjects.Listed next = peek();
        next != null && KeyOrder.compare(next.key(), key) <= 0;
        next = peek()) {
      if (page.remove().key().equals(key)) {
        return next;
      }
    }
    return null;
  }

  private StoreObjects.@Nullable Listed peek() {
    while (page.isEmpty() && marker != null) {
      run.pause(run.requests.take(1));
      StoreObjects.Listing listing = objects.list(prefix, marker);
      listing.objects().stream()
          .filter(object -> object.key().startsWith(prefix))
          .forEach(page::add);
      marker = listing.next();
    }
    return page.peek();
  }
}
