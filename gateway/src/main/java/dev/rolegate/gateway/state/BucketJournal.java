package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Location;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is about to be done to buckets in the store, written down first so that a crash can be put
 * right. Every method blocks.
 */
public final class BucketJournal {
  /**
   * One unfinished act.
   *
   * @param removedId the bucket being removed; null for a creation
   * @param storeCreatedAt the store's own date for it, if it tells one
   * @param begunAt when the removal began, if that was noted
   */
  public record Entry(
      Location location,
      @Nullable Id removedId,
      @Nullable Instant storeCreatedAt,
      @Nullable Instant begunAt) {
    public Entry(Location location, @Nullable Id removedId, @Nullable Instant storeCreatedAt) {
      this(location, removedId, storeCreatedAt, null);
    }
  }

  private final Database database;

  public BucketJournal(Database database) {
    this.database = database;
  }

  public void add(Entry entry) {
    database.execute(
        "INSERT INTO bucket_journal (store, name_in_store, removed_bucket_id, store_created_at,"
            + " begun_at) VALUES (?, ?, ?, ?, ?)",
        entry.location().store(),
        entry.location().name(),
        entry.removedId(),
        entry.storeCreatedAt(),
        entry.begunAt());
  }

  /**
   * Notes a bucket that the gateway is about to make for itself, and must remove with all in it.
   */
  public void addScratch(Location location) {
    database.execute(
        "INSERT INTO bucket_journal (store, name_in_store, scratch) VALUES (?, ?, TRUE)",
        location.store(),
        location.name());
  }

  public List<Location> scratchBuckets(String store) {
    return database.select(
        ResultRow::location, "SELECT * FROM bucket_journal WHERE store = ? AND scratch", store);
  }

  public void remove(Location location) {
    database.execute(
        "DELETE FROM bucket_journal WHERE store = ? AND name_in_store = ?",
        location.store(),
        location.name());
  }

  public List<Entry> entries(String store) {
    return database.select(
        row ->
            new Entry(
                row.location(),
                row.optionalId("removed_bucket_id"),
                row.optionalInstant("store_created_at"),
                row.optionalInstant("begun_at")),
        "SELECT * FROM bucket_journal WHERE store = ? AND NOT scratch",
        store);
  }
}
