package dev.rolegate.gateway.mover;

import dev.rolegate.gateway.state.Tally;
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
  private Tally.Count deleted;
  private long differing;
  private boolean narrowed;

  Counts(Tally start) {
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

  void add(PairedWalk.Pair pair, ObjectResult result) {
    switch (result.kind()) {
      case COPIED -> copied = copied.plus(pair.count());
      case DELETED -> deleted = deleted.plus(pair.count());
      case SKIPPED, LEFT_UNLIKE -> {
        skipped = skipped.plus(pair.count());
        differing += result.kind() == ObjectResult.Kind.LEFT_UNLIKE ? 1 : 0;
        addReason(reasons, result.reason());
      }
      case FAILED -> {
        failed = failed.plus(pair.count());
        addReason(reasons, result.reason());
        if (failures.size() < MAX_FAILURES) {
          failures.add(new Tally.Failure(pair.key(), result.reason(), pair.source() == null));
        }
      }
      case UNCOUNTED -> {}
    }
  }

  /** All up to that key of the source is counted. */
  void reach(String key) {
    lastKey = key;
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

  Tally.Count total() {
    return copied.plus(skipped).plus(failed);
  }

  Tally tally(Tally.@Nullable Count expected, Tally.Count copiedAhead, long bytesAhead) {
    return new Tally(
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
