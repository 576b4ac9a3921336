package dev.rolegate.gateway.manage.transfer;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Location;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.state.Verification;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.Stores;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Finds the transfers between two buckets whose sides are not known to be equal. They are known to
 * be equal if a verification said so and neither listing has changed since.
 */
record SwapWarnings(Actor actor, Transfers transfers, Stores stores) {
  /** The most pages that a swap lists, for all of its transfers together. */
  private static final int MAX_PAGES = 40;

  /** Blocks. */
  List<String> about(Bucket one, Bucket other) {
    AtomicInteger pagesLeft = new AtomicInteger(MAX_PAGES);
    return transfers.in(actor.tenant().id()).stream()
        .filter(
            transfer ->
                !one.equals(other)
                    && transfer.plan().touches(one.id())
                    && transfer.plan().touches(other.id()))
        .sorted(Comparator.comparing(Transfer::name))
        .flatMap(
            transfer ->
                doubtAbout(transfer, pagesLeft).map(doubt -> warning(transfer, doubt)).stream())
        .distinct()
        .toList();
  }

  private String warning(Transfer transfer, String doubt) {
    Project project = actor.world().get(Project.class, transfer.projectId());
    return actor.may(Permission.STORAGE_TRANSFERS_VIEW, project)
        ? "the two sides of the transfer "
            + transfer.name()
            + " are not known to be equal: "
            + doubt
        : "the two sides of a transfer between them are not known to be equal";
  }

  private Optional<String> doubtAbout(Transfer transfer, AtomicInteger pagesLeft) {
    Verification latest = transfers.verifications().of(transfer.id()).orElse(null);
    if (latest == null) {
      return Optional.of("`transfer verify` has not compared them");
    } else if (latest.state() == Verification.State.DIFFERENT) {
      return Optional.of("`transfer verify` found differences");
    } else if (latest.state() != Verification.State.EQUAL) {
      return Optional.of("`transfer verify` did not get to the end");
    }
    String equalThen =
        "they were equal at " + latest.startedAt().truncatedTo(ChronoUnit.SECONDS) + ", but ";
    try {
      return switch (compare(transfer.plan(), latest.findings().fingerprint(), pagesLeft)) {
        case UNCHANGED -> Optional.empty();
        case CHANGED -> Optional.of(equalThen + "one has changed since");
        case TOO_LARGE -> Optional.of(equalThen + "are too large to list again for a swap");
      };
    } catch (StoreFailure failure) {
      return Optional.of(equalThen + failure.withoutTheStore());
    }
  }

  private enum Listings {
    UNCHANGED,
    CHANGED,
    TOO_LARGE
  }

  private Listings compare(Transfer.Plan plan, long verified, AtomicInteger pagesLeft) {
    long sum = 0;
    for (Transfer.Side side : List.of(plan.from(), plan.to())) {
      Location location = actor.world().get(Bucket.class, side.bucketId()).location();
      ConnectedStore store = stores.of(location);
      store.requireAnswer();
      for (String marker = ""; marker != null; ) {
        if (pagesLeft.decrementAndGet() < 0) {
          return Listings.TOO_LARGE;
        }
        StoreObjects.Listing page =
            store.buckets().objectsIn(location.name()).list(side.prefix(), marker);
        for (StoreObjects.Listed object : page.objects()) {
          if (TransferScope.includes(plan, side, object.key())) {
            sum += ListingFingerprint.of(object);
          }
        }
        marker = page.next();
      }
    }
    return sum == verified ? Listings.UNCHANGED : Listings.CHANGED;
  }
}
