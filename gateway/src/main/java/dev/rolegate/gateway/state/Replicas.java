package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.secret.RandomText;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/**
 * What the gateways on a shared database tell each other. On SQLite there are no others. Every
 * method blocks.
 */
public final class Replicas {
  private static final String NOW = DataSources.POSTGRES_NOW;
  private static final int ALIVE_MILLIS = 10_000;

  /** A replica can have asked for the revision some time after it last told of itself. */
  private static final Duration MARGIN = Duration.ofSeconds(15);

  private final Database database;
  private final String id = RandomText.token();

  public Replicas(Database database) {
    this.database = database;
  }

  public void announce(Set<String> masterKeyIds, long revision, Duration maxStaleness) {
    if (database.isShared()) {
      database.execute(
          "INSERT INTO replicas (id, master_key_ids, revision, seen_at, serves_until) VALUES (?, ?,"
              + " ?, "
              + NOW
              + ", "
              + NOW
              + " + ?) ON CONFLICT (id) DO UPDATE SET revision = excluded.revision, seen_at ="
              + " excluded.seen_at, serves_until = excluded.serves_until",
          id,
          String.join(" ", masterKeyIds),
          revision,
          maxStaleness.plus(MARGIN).toMillis());
    }
  }

  public void withdraw() {
    if (database.isShared()) {
      database.execute("DELETE FROM replicas WHERE id = ?", id);
    }
  }

  /**
   * Forgets the replicas that can no longer be serving, and the removals that all the rest know of.
   */
  public void tidy() {
    if (database.isShared()) {
      database.execute("DELETE FROM replicas WHERE serves_until < " + NOW);
      database.execute(
          "DELETE FROM freed_locations WHERE revision <= (SELECT min(revision) FROM replicas)");
    }
  }

  /** How many running replicas could not open a secret sealed under that key. */
  public long without(String masterKeyId) {
    return !database.isShared()
        ? 0
        : database
            .select(
                row -> row.text("master_key_ids"),
                "SELECT master_key_ids FROM replicas WHERE seen_at > " + NOW + " - ?",
                ALIVE_MILLIS)
            .stream()
            .filter(ids -> !ids.contains(masterKeyId))
            .count();
  }

  /** The projects of removed buckets that another replica may still take to be at that location. */
  public List<Id> lingeringAt(Location location) {
    return !database.isShared()
        ? List.of()
        : database.select(
            row -> row.id("project_id"),
            "SELECT project_id FROM freed_locations freed, replicas WHERE store = ? AND"
                + " name_in_store = ? AND replicas.id <> ? AND replicas.revision < freed.revision"
                + " AND serves_until > "
                + NOW,
            location.store(),
            location.name(),
            id);
  }

  static void noteFreed(Handle handle, List<Change> changes, long revision) {
    for (Change change : changes) {
      if (change.after() == null && change.before() instanceof Bucket bucket) {
        Row.execute(
            handle,
            "INSERT INTO freed_locations (store, name_in_store, project_id, revision) VALUES (?, ?,"
                + " ?, ?) ON CONFLICT DO NOTHING",
            bucket.location().store(),
            bucket.location().name(),
            bucket.projectId(),
            revision);
      }
    }
  }
}
