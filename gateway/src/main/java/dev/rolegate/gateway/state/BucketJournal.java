package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Location;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A write-ahead journal of bucket creations and removals in stores, used to recover after a crash.
 * Every method blocks.
 */
public final class BucketJournal {
  /**
   * One unfinished creation or removal.
   *
   * @param removedId the bucket being removed; null for a creation
   * @param storeCreatedAt the bucket's creation date in the store, if the store reports one
   * @param begunAt when the removal began, if that was recorded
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
   * Records a scratch bucket that the gateway is about to create, and must later remove with its
   * contents.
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
