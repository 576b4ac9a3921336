package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.support.text.RandomText;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jdbi.v3.core.Handle;

/**
 * What the gateways on a shared database know about each other. On SQLite there is only one. Every
 * method blocks.
 */
public final class Replicas {
  private static final String NOW = DataSources.POSTGRES_NOW;
  private static final int ALIVE_MILLIS = 10_000;

  /** Long enough for a replica to poll the database several times. */
  private static final int NOTICE_MILLIS = 1000;

  /** A replica may have read the revision some time after its last heartbeat. */
  private static final Duration MARGIN = Duration.ofSeconds(15);

  private final Database database;
  private final String id = RandomText.token();

  public Replicas(Database database) {
    this.database = database;
  }

  public void announce(Set<String> masterKeyIds, long revision, Duration maxStaleness) {
    if (database.isShared()) {
      database.execute(
          "INSERT INTO replicas (id, known_master_keys, schema_version, revision, seen_at,"
              + " serves_until) VALUES (?, ?, ?, ?, "
              + NOW
              + ", "
              + NOW
              + " + ?) ON CONFLICT (id) DO UPDATE SET revision = excluded.revision, seen_at ="
              + " excluded.seen_at, serves_until = excluded.serves_until",
          id,
          String.join(" ", masterKeyIds),
          database.version(),
          revision,
          maxStaleness.plus(MARGIN).toMillis());
    }
  }

  public void withdraw() {
    if (database.isShared() && !database.isNewer()) {
      database.execute("DELETE FROM replicas WHERE id = ?", id);
    }
  }

  /**
   * Forgets the replicas that can no longer be serving, and the bucket removals that all others
   * have seen.
   */
  public void tidy() {
    if (database.isShared()) {
      database.execute("DELETE FROM replicas WHERE serves_until < " + NOW);
      database.execute(
          "DELETE FROM freed_locations WHERE revision <= (SELECT min(revision) FROM replicas)");
    }
  }

  /** Whether a replica of any version is running. */
  public boolean anyRuns() {
    return database.isShared()
        && !database
            .select(
                row -> true, "SELECT 1 FROM replicas WHERE seen_at > " + NOW + " - ?", ALIVE_MILLIS)
            .isEmpty();
  }

  /**
   * How long until every older replica that can reach the database has noticed the upgrade and its
   * leases have ended. Those replicas can no longer write heartbeats.
   */
  public Duration untilOlderOnesStop() {
    return !database.isShared()
        ? Duration.ZERO
        : database
            .select(
                row -> Duration.ofMillis(row.number("millis")),
                "SELECT max(greatest(?, seen_at + ? - "
                    + NOW
                    + ")) AS millis FROM replicas WHERE schema_version < ? AND serves_until > "
                    + NOW,
                NOTICE_MILLIS,
                ALIVE_MILLIS,
                database.version())
            .get(0);
  }

  /** How many running replicas cannot decrypt secrets with this master key. */
  public long without(String masterKeyId) {
    return !database.isShared()
        ? 0
        : database
            .select(
                row -> row.text("known_master_keys"),
                "SELECT known_master_keys FROM replicas WHERE seen_at > " + NOW + " - ?",
                ALIVE_MILLIS)
            .stream()
            .filter(ids -> !ids.contains(masterKeyId))
            .count();
  }

  /**
   * The projects of removed buckets that another replica may still believe to be at this location.
   */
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
        ResultRow.execute(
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
