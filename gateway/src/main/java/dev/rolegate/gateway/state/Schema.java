package dev.rolegate.gateway.state;

import dev.rolegate.gateway.support.problem.Problem;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationInfo;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;

/**
 * Migrates a database, and detects when a newer build has migrated it.
 *
 * <p>On PostgreSQL an upgrade, including its history, is one transaction under a lock that every
 * writer shares. A write therefore either commits before an upgrade or is refused, and a read that
 * is followed by a successful {@linkplain #check check} saw nothing newer. Every later build must
 * keep this protocol.
 */
final class Schema {
  /** The number of the advisory lock: "rolegate" in ASCII. */
  static final long LOCK = 0x726f6c6567617465L;

  static final String NEWER =
      "a newer version of Rolegate has written the database; run that version or a later one";

  private static final int MAX_MIGRATION_MILLIS = 3_600_000;

  private final DataSource source;
  private final boolean shared;
  private final Set<String> known;
  private volatile int version;
  private volatile boolean newer;

  /** Reads the database's version, and refuses a newer one. Changes nothing. */
  Schema(DataSource source, boolean shared) {
    this.source = source;
    this.shared = shared;
    MigrationInfo[] all = withFlyway(false, flyway -> flyway.load().info().all());
    this.known =
        Stream.of(all)
            .filter(migration -> migration.getState().isResolved())
            .map(migration -> migration.getVersion().getVersion())
            .collect(Collectors.toUnmodifiableSet());
    List<String> applied =
        Stream.of(all)
            .filter(migration -> migration.isApplied() && migration.isVersioned())
            .map(migration -> migration.getVersion().getVersion())
            .toList();
    requireKnown(applied);
    this.version = applied.stream().mapToInt(Integer::parseInt).max().orElse(0);
  }

  /** 0 until the first migration. */
  int version() {
    return version;
  }

  int latest() {
    return known.stream().mapToInt(Integer::parseInt).max().orElseThrow();
  }

  /** Atomically applies the missing migrations up to the target version. */
  void migrate(int target) {
    withFlyway(
        version < target,
        flyway -> flyway.target(Integer.toString(target)).group(true).load().migrate());
    version = target;
  }

  /** Throws if a newer build has migrated the database, and remembers that. */
  void check(Handle handle) {
    requireKnown(
        ResultRow.select(
            handle,
            row -> row.text("version"),
            "SELECT version FROM flyway_schema_history WHERE version IS NOT NULL"));
  }

  /** Whether the last check failed. Never blocks. */
  boolean isNewer() {
    return newer;
  }

  private void requireKnown(List<String> applied) {
    boolean unknown = !known.containsAll(applied);
    newer = unknown;
    if (unknown) {
      throw Problem.unavailable(NEWER);
    }
  }

  private <T> T withFlyway(boolean alone, Function<FluentConfiguration, T> work) {
    if (!shared) {
      return work.apply(Flyway.configure().dataSource(source));
    }
    return Jdbi.create(source)
        .inTransaction(
            handle -> {
              if (alone) {
                lockOutWriters(handle);
              }
              return work.apply(
                  Flyway.configure().dataSource(FlywayTransaction.on(handle.getConnection())));
            });
  }

  private static void lockOutWriters(Handle handle) {
    try {
      handle.getConnection().setNetworkTimeout(Runnable::run, MAX_MIGRATION_MILLIS);
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
    handle.execute("SET LOCAL idle_in_transaction_session_timeout = '60s'");
    handle.execute("SELECT pg_advisory_xact_lock(" + LOCK + ")");
    // Limit the wait for a table lock, because everyone else would queue behind it.
    handle.execute("SET LOCAL lock_timeout = '" + DataSources.LOCK_SECONDS + "s'");
  }
}
