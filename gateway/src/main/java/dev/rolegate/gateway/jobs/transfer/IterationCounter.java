package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.state.IterationTotals;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Accumulates the totals of an iteration. Not thread-safe. */
final class IterationCounter {
  private static final int MAX_REASONS = 20;
  private static final int MAX_FAILURES = 100;

  private final Map<String, Long> reasons;
  private final List<IterationTotals.Failure> failures;
  private String lastKey;
  private IterationTotals.Count copied;
  private IterationTotals.Count skipped;
  private IterationTotals.Count failed;
  private IterationTotals.Count deleted;
  private long differing;
  private boolean narrowed;

  IterationCounter(IterationTotals start) {
    reasons = new TreeMap<>(start.reasons());
    failures = new ArrayList<>(start.failures());
    lastKey = start.lastKey();
    copied = start.copied();
    skipped = start.skipped();
    failed = start.failed();
    deleted = start.deleted();
    differing = start.differing();
    narrowed = start.narrowed();
  }

  /** Counts one more for the reason, or for {@code other} once there are too many reasons. */
  static void addReason(Map<String, Long> reasons, String reason) {
    reasons.merge(
        reasons.size() < MAX_REASONS || reasons.containsKey(reason) ? reason : "other",
        1L,
        Long::sum);
  }

  void add(PairedListing.Pair pair, ObjectResult result) {
    switch (result.kind()) {
      case COPIED -> copied = copied.plus(pair.count());
      case DELETED -> deleted = deleted.plus(pair.count());
      case SKIPPED, SKIPPED_DIFFERENT -> {
        skipped = skipped.plus(pair.count());
        differing += result.kind() == ObjectResult.Kind.SKIPPED_DIFFERENT ? 1 : 0;
        addReason(reasons, result.reason());
      }
      case FAILED -> {
        failed = failed.plus(pair.count());
        addReason(reasons, result.reason());
        if (failures.size() < MAX_FAILURES) {
          failures.add(
              new IterationTotals.Failure(pair.key(), result.reason(), pair.source() == null));
        }
      }
      case UNCOUNTED -> {}
    }
  }

  /** Records that every source key up to this one has been counted. */
  void advanceTo(String key) {
    lastKey = key;
  }

  /** Records that at least this many objects differ. A rescan may see the same ones again. */
  void noteDiffering(long objects) {
    differing = Math.max(differing, objects);
  }

  void noteHiddenObject() {
    narrowed = true;
  }

  long changes() {
    return copied.objects() + deleted.objects();
  }

  boolean hasFailures() {
    return failed.objects() > 0;
  }

  IterationTotals.Count total() {
    return copied.plus(skipped).plus(failed);
  }

  IterationTotals totals(
      IterationTotals.@Nullable Count expected,
      IterationTotals.Count copiedAhead,
      long bytesAhead) {
    return new IterationTotals(
        lastKey,
        copied,
        skipped,
        failed,
        deleted,
        differing,
        narrowed,
        expected,
        copiedAhead,
        bytesAhead,
        new TreeMap<>(reasons),
        List.copyOf(failures));
  }
}
