package dev.rolegate.gateway.state;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The counts of one iteration of a transfer. They are stored as JSON under these names.
 *
 * @param lastKey the source key up to which everything is counted; empty at the start
 * @param deleted objects deleted from the destination because the source lacks them
 * @param differing how many skipped objects appear to differ from the destination's
 * @param narrowed whether the source has objects that the account may not list
 * @param expected the total, once it is known or can be estimated
 * @param copiedAhead objects copied beyond the last key
 * @param bytesAhead bytes of the objects in progress
 * @param reasons how many objects were skipped or failed for each reason
 * @param failures the first few failures
 */
public record IterationTotals(
    String lastKey,
    Count copied,
    Count skipped,
    Count failed,
    Count deleted,
    long differing,
    boolean narrowed,
    @Nullable Count expected,
    Count copiedAhead,
    long bytesAhead,
    Map<String, Long> reasons,
    List<Failure> failures) {
  public static final IterationTotals NOTHING =
      new IterationTotals(
          "",
          Count.ZERO,
          Count.ZERO,
          Count.ZERO,
          Count.ZERO,
          0,
          false,
          null,
          Count.ZERO,
          0,
          Map.of(),
          List.of());

  /** The first release stored no count of deletions. */
  public IterationTotals {
    deleted = Objects.requireNonNullElse(deleted, Count.ZERO);
  }

  /** Objects, and their bytes. */
  public record Count(long objects, long bytes) {
    public static final Count ZERO = new Count(0, 0);

    public Count plus(Count other) {
      return new Count(objects + other.objects, bytes + other.bytes);
    }
  }

  /**
   * A source key, and why it was not copied or why the matching destination key was not deleted.
   */
  public record Failure(String key, String reason, boolean atTheDestination) {}
}
