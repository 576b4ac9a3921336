package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The progress of each purge, shared by all replicas. Every method blocks. */
public record Purges(Database database) {
  /**
   * What has been removed from a bucket.
   *
   * @param obstacle why the purge is waiting to try again, if it is
   */
  public record Progress(long objects, long uploads, @Nullable String obstacle) {}

  public Progress of(Id bucketId) {
    return database
        .select(
            row ->
                new Progress(
                    row.number("objects"), row.number("uploads"), row.optionalText("obstacle")),
            "SELECT * FROM purges WHERE bucket_id = ?",
            bucketId)
        .stream()
        .findFirst()
        .orElse(new Progress(0, 0, null));
  }

  public boolean isWaiting(Id bucketId, Instant now) {
    return !database
        .select(
            row -> true, "SELECT 1 FROM purges WHERE bucket_id = ? AND retry_at > ?", bucketId, now)
        .isEmpty();
  }

  /** Adds to the counts of what was removed, and clears any obstacle. */
  public void count(Id bucketId, long objects, long uploads) {
    note(bucketId, objects, uploads, null, null);
  }

  public void postpone(Id bucketId, String obstacle, Instant retryAt) {
    note(bucketId, 0, 0, obstacle, retryAt);
  }

  /** Whether the store may still carry out a delete that the purge has sent. */
  public boolean isUnanswered(Id bucketId) {
    return !database
        .select(row -> true, "SELECT 1 FROM purges WHERE bucket_id = ? AND unanswered", bucketId)
        .isEmpty();
  }

  public void setUnanswered(Id bucketId, boolean unanswered) {
    database.execute(
        "INSERT INTO purges (bucket_id, objects, uploads, unanswered) SELECT id, 0, 0, ? FROM"
            + " buckets WHERE id = ? AND purging ON CONFLICT (bucket_id) DO UPDATE SET unanswered ="
            + " excluded.unanswered",
        unanswered,
        bucketId);
  }

  /** Removes the progress, so that a later purge of the bucket starts from zero. */
  public static void forget(ModelTransaction transaction, Id bucketId) {
    ResultRow.execute(transaction.handle, "DELETE FROM purges WHERE bucket_id = ?", bucketId);
  }

  private void note(
      Id bucketId,
      long objects,
      long uploads,
      @Nullable String obstacle,
      @Nullable Instant retryAt) {
    database.execute(
        "INSERT INTO purges (bucket_id, objects, uploads, obstacle, retry_at) SELECT id, ?, ?,"
            + " CAST(? AS TEXT), CAST(? AS BIGINT) FROM buckets WHERE id = ? AND purge_at IS NOT"
            + " NULL ON CONFLICT (bucket_id) DO UPDATE SET objects = purges.objects +"
            + " excluded.objects, uploads = purges.uploads + excluded.uploads, obstacle ="
            + " excluded.obstacle, retry_at = excluded.retry_at",
        objects,
        uploads,
        obstacle,
        retryAt,
        bucketId);
  }
}
