package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One comparison of a transfer's two sides.
 *
 * @param byBytes whether it reads every object, and not only those that the listings leave in doubt
 * @param accountId the account that requested it, whose rights it uses
 * @param remark why it failed, or what it is waiting for
 * @param nextAt when it continues, or when it ended
 */
public record Verification(
    Id id,
    boolean byBytes,
    Id accountId,
    Instant startedAt,
    State state,
    @Nullable String remark,
    Instant nextAt,
    Findings findings) {
  /** {@code FAILED} means that the comparison could not be finished. */
  public enum State {
    RUNNING,
    STOPPED,
    EQUAL,
    DIFFERENT,
    FAILED;

    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * The results so far. They are stored as JSON under these names.
   *
   * @param lastKey the source key up to which everything is counted; empty at the start
   * @param different includes the objects that could not be compared
   * @param bytesAhead bytes read of the objects that are not yet counted
   * @param reasons how many objects differ for each reason
   * @param differences the first few differences
   * @param fingerprint a digest of what both listings showed for the equal objects
   */
  public record Findings(
      String lastKey,
      IterationTotals.Count equal,
      IterationTotals.Count different,
      long bytesAhead,
      Map<String, Long> reasons,
      List<Difference> differences,
      long fingerprint) {
    public static final Findings NONE =
        new Findings(
            "", IterationTotals.Count.ZERO, IterationTotals.Count.ZERO, 0, Map.of(), List.of(), 0);
  }

  /** The key is the source's, also for an object that only the destination has. */
  public record Difference(String key, String reason) {}

  public Verification at(State next, @Nullable String why, Instant when, Findings found) {
    return new Verification(id, byBytes, accountId, startedAt, next, why, when, found);
  }
}
