package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.manage.transfer.ListingFingerprint;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.copy.ObjectLocation;
import dev.rolegate.gateway.store.copy.ObjectTags;
import dev.rolegate.gateway.store.copy.StoreRead;
import dev.rolegate.gateway.store.copy.StreamingCopier;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Compares what the two sides have under one key. Every method blocks. */
record ObjectComparison(ObjectCalls calls, boolean byBytes) {
  /**
   * The result of a comparison.
   *
   * @param difference null if the objects are equal
   * @param fingerprint a hash of the listing entries of two equal objects
   */
  record Verdict(@Nullable String difference, long fingerprint) {
    static Verdict different(String how) {
      return new Verdict(how, 0);
    }

    static Verdict equal(StoreObjects.Listed source, StoreObjects.Listed destination) {
      return new Verdict(null, ListingFingerprint.of(source) + ListingFingerprint.of(destination));
    }
  }

  /** Compares by the listings alone. Empty if that needs a store request. Never blocks. */
  static Optional<Verdict> byListing(
      StoreObjects.@Nullable Listed source,
      StoreObjects.@Nullable Listed destination,
      boolean byBytes) {
    if (source == null || destination == null) {
      return Optional.empty();
    } else if (source.size() != destination.size()) {
      return Optional.of(Verdict.different("the sizes differ"));
    }
    return !byBytes && source.isSurelyEqualTo(destination)
        ? Optional.of(Verdict.equal(source, destination))
        : Optional.empty();
  }

  /**
   * Compares one pair. Empty if the source has the key after all: the scan then reaches it in the
   * source's own order.
   */
  Optional<Verdict> perform(PairedListing.Pair pair) {
    StoreObjects.Listed source = pair.source();
    if (source == null) {
      return findUnlisted(calls.from).isPresent()
          ? Optional.empty()
          : Optional.of(Verdict.different("only the destination has it"));
    }
    StoreObjects.Listed destination =
        pair.destination() != null ? pair.destination() : findUnlisted(calls.to).orElse(null);
    return destination == null
        ? Optional.of(Verdict.different("only the source has it"))
        : byListing(source, destination, byBytes)
            .or(() -> Optional.of(byContent(source, destination)));
  }

  private Optional<StoreObjects.Listed> findUnlisted(ObjectLocation at) {
    return calls.head(at, -1).flatMap(head -> calls.find(at));
  }

  private Verdict byContent(StoreObjects.Listed source, StoreObjects.Listed destination) {
    StreamingCopier.Digested here = read(calls.from, source.size());
    StreamingCopier.Digested there = read(calls.to, destination.size());
    calls.record(null);
    if (!here.sha256().equals(there.sha256())) {
      return Verdict.different("the bytes differ");
    } else if (byBytes && !ObjectMetadata.areAlike(calls.to.key(), here.head(), there.head())) {
      return Verdict.different("the metadata differs");
    } else if (byBytes
        && calls.run.transfer.plan().copiesTags()
        && !tags(calls.from, here).equals(tags(calls.to, there))) {
      return Verdict.different("the tags differ");
    }
    return Verdict.equal(source, destination);
  }

  private StreamingCopier.Digested read(ObjectLocation at, long size) {
    return calls.retried(1, copier -> copier.digest(new StoreRead(at, Map.of(), size)));
  }

  private Set<String> tags(ObjectLocation at, StreamingCopier.Digested object) {
    return calls.retried(0, copier -> new ObjectTags(copier).listOf(at, object.head()));
  }
}
