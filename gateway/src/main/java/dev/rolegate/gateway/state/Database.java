package dev.rolegate.gateway.state;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationState;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** The migrated database. Every method blocks. */
public final class Database implements AutoCloseable {
  private final HikariDataSource pool;
  private final Jdbi jdbi;

  private Database(HikariDataSource pool) {
    this.pool = pool;
    this.jdbi = Jdbi.create(pool);
  }

  public static Database openSqlite(Path file) {
    SQLiteConfig sqlite = new SQLiteConfig();
    sqlite.setJournalMode(SQLiteConfig.JournalMode.WAL);
    sqlite.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
    sqlite.enforceForeignKeys(true);
    SQLiteDataSource source = new SQLiteDataSource(sqlite);
    source.setUrl("jdbc:sqlite:" + file.toUri());
    HikariConfig config = new HikariConfig();
    config.setDataSource(source);
    config.setMaximumPoolSize(2);

    HikariDataSource pool = null;
    try {
      pool = new HikariDataSource(config);
      migrate(pool);
      return new Database(pool);
    } catch (RuntimeException e) {
      if (pool != null) {
        pool.close();
      }
      throw new Problem(
          Problem.Type.FAILED, "cannot open the database " + file + ": " + Causes.of(e));
    }
  }

  private static void migrate(HikariDataSource pool) {
    Flyway flyway = Flyway.configure().dataSource(pool).load();
    if (Stream.of(flyway.info().applied())
        .anyMatch(applied -> applied.getState() == MigrationState.FUTURE_SUCCESS)) {
      throw new IllegalStateException(
          "a newer version of Rolegate wrote it; run that version or a later one");
    }
    flyway.migrate();
  }

  public Optional<String> fact(String name) {
    return jdbi.withHandle(
        handle ->
            handle
                .select("SELECT value FROM facts WHERE name = ?", name)
                .mapTo(String.class)
                .findOne());
  }

  public void setFact(String name, String value) {
    jdbi.useHandle(
        handle ->
            handle.execute(
                "INSERT INTO facts (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET"
                    + " value = excluded.value",
                name,
                value));
  }

  /** A world, and the revision that it was stored as. */
  record Stored(long revision, World world) {}

  Jdbi jdbi() {
    return jdbi;
  }

  long revision() {
    return jdbi.withHandle(Database::revision);
  }

  Stored load() {
    return jdbi.inTransaction(
        handle -> {
          long revision = revision(handle);
          List<Entity> entities = new ArrayList<>();
          Map<String, Id> ids = new HashMap<>();
          EntityTables.IN_ORDER.forEach(table -> table.readAll(handle, ids, entities::add));
          return new Stored(revision, World.of(entities));
        });
  }

  /**
   * Stores all of the changes as the next revision, or none if another process has made that one.
   */
  boolean commit(long revision, List<Change> changes) {
    return jdbi.inTransaction(
        handle -> {
          boolean current =
              handle.execute("UPDATE revision SET number = number + 1 WHERE number = ?", revision)
                  == 1;
          if (current) {
            changes.forEach(change -> EntityTables.of(change.entity()).write(handle, change));
          }
          return current;
        });
  }

  private static long revision(Handle handle) {
    return handle.select("SELECT number FROM revision").mapTo(Long.class).one();
  }

  @Override
  public void close() {
    pool.close();
  }
}
