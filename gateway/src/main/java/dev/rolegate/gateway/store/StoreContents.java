package dev.rolegate.gateway.store;

import dev.rolegate.gateway.store.StoreListings.Item;
import dev.rolegate.gateway.store.StoreListings.Page;
import dev.rolegate.s3.error.ErrorCode;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Inspects and removes a bucket's contents. Every method blocks, and fails with a {@link
 * StoreFailure}.
 */
public final class StoreContents {
  private static final int PAGE = 500;
  private static final int PAGES_FOR_DATES = 20;

  /** How many objects (including versions and delete markers) and open uploads were removed. */
  public record Removed(int objects, int uploads) {}

  /** Runs each step of {@link #removeAll}. Nothing is removed outside a step. */
  public interface Steps {
    /** Gives the step a guard, which runs before each of its calls and throws to stop it. */
    void run(Function<Runnable, Removed> step);
  }

  private final StoreListings listings;

  StoreContents(StoreListings listings) {
    this.listings = listings;
  }

  /** Whether it has no object, version or delete marker. As on S3, open uploads do not count. */
  public boolean isEmpty() {
    return Stream.<Function<Item, Page>>of(
            after -> versionsIfAllowed(after, 1), after -> listings.objects("", after, 1))
        .allMatch(
            listing -> StoreListings.pages(listing).allMatch(page -> page.entries().isEmpty()));
  }

  /** Whether anything among the first 10,000 of each listing was written before then. */
  public boolean hasAnythingBefore(Instant time) {
    return Stream.<Function<Item, Page>>of(
            after -> listings.objects("", after, PAGE),
            after -> versionsIfAllowed(after, PAGE),
            after -> listings.uploads("", after, PAGE))
        .anyMatch(
            listing ->
                StoreListings.pages(listing)
                    .limit(PAGES_FOR_DATES)
                    .flatMap(page -> page.entries().stream())
                    .anyMatch(entry -> entry.written() != null && entry.written().isBefore(time)));
  }

  /** When the open upload began. Empty if the store does not list it. */
  public Optional<Instant> beginningOf(String key, String uploadId) {
    return StoreListings.pages(after -> listings.uploads(key, after, PAGE))
        .flatMap(page -> page.entries().stream())
        .filter(entry -> entry.item().equals(new Item(key, uploadId)))
        .findFirst()
        .map(StoreListings.Entry::written);
  }

  /**
   * Aborts every upload, and deletes every object, version and delete marker. If the store keeps
   * some, this fails only once all the others are gone.
   */
  public void removeAll(Steps steps) {
    StoreDeletes deletes = new StoreDeletes(listings.calls(), listings.bucket());
    StoreListings.pages(after -> listings.uploads("", after, PAGE))
        .filter(page -> !page.entries().isEmpty())
        .forEach(page -> steps.run(guard -> new Removed(0, deletes.abort(page.items(), guard))));
    deleteAll(after -> listings.versions(after, PAGE), deletes, steps);
    deleteAll(after -> listings.objects("", after, PAGE), deletes, steps);
  }

  /** Removes everything without a guard, from a bucket that nothing else uses. */
  void removeAll() {
    removeAll(
        step -> {
          Removed unused = step.apply(() -> {});
        });
  }

  /**
   * Continues each listing from the last item that was not deleted, because some stores cannot
   * continue from a deleted one.
   */
  private void deleteAll(Function<Item, Page> listing, StoreDeletes deletes, Steps steps) {
    List<Item> previous = List.of();
    for (Item after = Item.START; after != null; ) {
      Page page = listing.apply(after);
      List<Item> items = page.items();
      if (items.isEmpty()) {
        after = page.next();
      } else if (items.equals(previous)) {
        deletes.requireNoneKept();
        throw StoreFailure.of(
            listings.calls().store(), "still lists what it says that it removed", null);
      } else {
        steps.run(guard -> new Removed(deletes.delete(items, guard), 0));
        after = deletes.lastKept().filter(items::contains).orElse(after);
        previous = items;
      }
    }
    deletes.requireNoneKept();
  }

  /** The store's key needs no permission to list versions if versioning is not used. */
  private Page versionsIfAllowed(Item after, int size) {
    try {
      return listings.versions(after, size);
    } catch (StoreFailure failure) {
      if (failure.is(ErrorCode.ACCESS_DENIED)) {
        return Page.NONE;
      }
      throw failure;
    }
  }
}
