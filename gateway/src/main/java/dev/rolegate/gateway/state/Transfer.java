package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A job that copies objects from one bucket to another. It belongs to the destination's project.
 *
 * @param version incremented by each change that a person makes
 */
public record Transfer(
    Id id,
    Id tenantId,
    Id projectId,
    String name,
    Instant createdAt,
    long version,
    Plan plan,
    Status status) {
  /**
   * The source or the destination.
   *
   * @param prefix empty, or ending in a slash
   */
  public record Side(Id bucketId, String prefix) {
    public boolean overlaps(Side other) {
      return bucketId.equals(other.bucketId)
          && (prefix.startsWith(other.prefix) || other.prefix.startsWith(prefix));
    }
  }

  /**
   * What the transfer does, and with whose rights.
   *
   * @param borrowerId whoever last started it, if they could not have created a key for the
   *     account. It then runs only while they hold the same rights
   * @param overwrite which of the destination's objects it replaces
   * @param deletesExtra whether it deletes from the destination what the source lacks
   * @param copiesTags false if tags are not copied
   */
  public record Plan(
      Id accountId,
      @Nullable Id borrowerId,
      Side from,
      Side to,
      Overwrite overwrite,
      boolean deletesExtra,
      boolean copiesTags,
      Schedule schedule,
      Pace pace) {
    public Plan borrowedBy(@Nullable Id borrower) {
      return new Plan(
          accountId, borrower, from, to, overwrite, deletesExtra, copiesTags, schedule, pace);
    }

    /** Maps a source key to its destination key. */
    public String destinationOf(String key) {
      return to.prefix() + key.substring(from.prefix().length());
    }

    /** Maps a destination key to its source key. */
    public String sourceOf(String key) {
      return from.prefix() + key.substring(to.prefix().length());
    }

    public boolean touches(Id bucketId) {
      return from.bucketId().equals(bucketId) || to.bucketId().equals(bucketId);
    }
  }

  /**
   * When the transfer repeats.
   *
   * @param idleIterations how many in a row must copy nothing before {@code UNTIL_IDLE} ends
   */
  public record Schedule(Repetition repetition, long idleIterations, Duration interval) {}

  /** The transfer's rate limits and concurrency. A rate of 0 means no limit. */
  public record Pace(long bytesASecond, long requestsASecond, int workers) {}

  /**
   * The transfer's current status.
   *
   * @param remark why it failed, or what it is waiting for
   * @param idleCount how many iterations in a row have copied nothing
   * @param busy whether a gateway is working on it
   */
  public record Status(
      State state, @Nullable String remark, Instant nextAt, long idleCount, boolean busy) {}

  /** When an object at the destination is replaced by the source's. */
  public enum Overwrite {
    NEVER,
    IF_NEWER,
    IF_DIFFERENT;

    public String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** How often the transfer goes through the source. */
  public enum Repetition {
    ONCE,
    UNTIL_IDLE,
    FOREVER;

    public String word() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** A transfer also counts as running between its iterations. */
  public enum State {
    RUNNING,
    STOPPED,
    DONE,
    FAILED;

    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  public boolean isRunning() {
    return status.state() == State.RUNNING;
  }

  /** Returns the transfer's next version. */
  public Transfer changed(Plan nextPlan, Status nextStatus) {
    return new Transfer(
        id, tenantId, projectId, name, createdAt, version + 1, nextPlan, nextStatus);
  }
}
