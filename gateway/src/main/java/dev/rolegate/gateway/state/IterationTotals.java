package dev.rolegate.gateway.state;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What one iteration of a transfer has done. It is stored as JSON under these names.
 *
 * @param lastKey the source's key up to which everything is counted; empty at the start
 * @param deleted from the destination, since the source lacks them
 * @param differing how many of the skipped look unlike what the destination has
 * @param narrowed whether the source has objects that the account may not list
 * @param expected all that there is, once that is known or can be guessed
 * @param copiedAhead copied beyond the last key
 * @param bytesAhead of the objects that are on their way
 * @param reasons how many were skipped or failed for each
 * @param failures the first of them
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

  /** The source's key, and why it was not copied, or else why its namesake was not deleted. */
  public record Failure(String key, String reason, boolean atTheDestination) {}
}
