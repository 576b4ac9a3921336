package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Id;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jdbi.v3.core.statement.PreparedBatch;

/**
 * When each key was last used. Requests record this in memory, with at most one entry per key, and
 * it is saved periodically.
 */
public final class KeyUsage {
  private final Database database;
  private final Map<Id, Instant> unsaved = new ConcurrentHashMap<>();

  public KeyUsage(Database database) {
    this.database = database;
  }

  /** Never blocks. */
  public void record(AccessKey key, Instant now) {
    unsaved.put(key.id(), now);
  }

  /** Blocks. */
  public Optional<Instant> lastUse(AccessKey key) {
    return Optional.ofNullable(unsaved.get(key.id()))
        .or(
            () ->
                database
                    .select(
                        row -> row.instant("last_used_at"),
                        "SELECT last_used_at FROM key_uses WHERE key_id = ?",
                        key.id())
                    .stream()
                    .findFirst())
        .map(instant -> instant.truncatedTo(ChronoUnit.SECONDS));
  }

  /** Blocks. */
  public void save() {
    Map<Id, Instant> uses = new HashMap<>(unsaved);
    if (!uses.isEmpty()) {
      database.write(
          handle -> {
            PreparedBatch batch =
                handle.prepareBatch(
                    "INSERT INTO key_uses (key_id, last_used_at) SELECT id, ? FROM access_keys"
                        + " WHERE id = ? ON CONFLICT (key_id) DO UPDATE SET last_used_at ="
                        + " excluded.last_used_at WHERE excluded.last_used_at >"
                        + " key_uses.last_used_at");
            // Always in the same order, so that two replicas cannot deadlock.
            uses.entrySet().stream()
                .sorted(Comparator.comparing(use -> use.getKey().value()))
                .forEach(use -> batch.add(use.getValue().toEpochMilli(), use.getKey().value()));
            return batch.execute();
          });
      uses.forEach(unsaved::remove);
    }
  }
}
