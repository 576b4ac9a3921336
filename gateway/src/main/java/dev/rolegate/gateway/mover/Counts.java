package dev.rolegate.gateway.mover;

import dev.rolegate.gateway.state.Tally;
import dev.rolegate.gateway.store.StoreObjects;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A tally in the making, for one thread. */
final class Counts {
  private static final int MAX_REASONS = 20;
  private static final int MAX_FAILURES = 100;

  private final Map<String, Long> reasons;
  private final List<Tally.Failure> failures;
  private String lastKey;
  private Tally.Count copied;
  private Tally.Count skipped;
  private Tally.Count failed;

  Counts(Tally start) {
    reasons = new TreeMap<>(start.reasons());
    failures = new ArrayList<>(start.failures());
    lastKey = start.lastKey();
    copied = start.copied();
    skipped = start.skipped();
    failed = start.failed();
  }

  /** The miss is null if the object was copied. */
  void add(StoreObjects.Listed object, @Nullable Miss miss) {
    Tally.Count one = new Tally.Count(1, object.size());
    lastKey = object.key();
    if (miss == null) {
      copied = copied.plus(one);
      return;
    }
    reasons.merge(
        reasons.size() < MAX_REASONS || reasons.containsKey(miss.reason())
            ? miss.reason()
            : "other",
        1L,
        Long::sum);
    if (miss.skipped) {
      skipped = skipped.plus(one);
      return;
    }
    failed = failed.plus(one);
    if (failures.size() < MAX_FAILURES) {
      failures.add(new Tally.Failure(object.key(), miss.reason()));
    }
  }

  Tally.Count total() {
    return copied.plus(skipped).plus(failed);
  }

  Tally tally(Tally.@Nullable Count expected, Tally.Count copiedAhead, long bytesAhead) {
    return new Tally(
        lastKey,
        copied,
        skipped,
        failed,
        expected,
        copiedAhead,
        bytesAhead,
        new TreeMap<>(reasons),
        List.copyOf(failures));
  }
}
