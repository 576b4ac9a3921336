package dev.rolegate.gateway.state;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.rolegate.gateway.config.Postgres;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.MigrationState;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/** The migrated database. Every method blocks, and a failure is a {@link Problem}. */
public final class Database implements AutoCloseable {
  static final int ROWS_A_FETCH = 1000;
  private static final int POOL_SIZE = 8;
  private static final int POOL_WAIT_MILLIS = 5000;
  private static final int WATCH_TIMEOUT_MILLIS = 3000;

  /** How long a frozen replica can keep others from writing. */
  private static final int MAX_IDLE_SECONDS = 15;

  private final boolean shared;
  private final HikariDataSource pool;
  private final Jdbi pooled;
  private final Jdbi direct;
  private @Nullable Handle watching;

  private Database(DataSource source, boolean shared) {
    HikariConfig config = new HikariConfig();
    config.setDataSource(source);
    config.setMaximumPoolSize(POOL_SIZE);
    config.setMinimumIdle(1);
    config.setConnectionTimeout(POOL_WAIT_MILLIS);
    config.setValidationTimeout(1000);
    this.shared = shared;
    this.pool = new HikariDataSource(config);
    this.pooled = Jdbi.create(pool);
    this.direct = Jdbi.create(source);
  }

  public static Database openSqlite(Path file) {
    return open(() -> DataSources.sqlite(file), false, file.toString());
  }

  public static Database openPostgres(Postgres postgres) {
    return open(() -> DataSources.postgres(postgres), true, postgres.toString());
  }

  private static Database open(Supplier<DataSource> source, boolean shared, String name) {
    Database database = null;
    try {
      database = new Database(source.get(), shared);
      database.migrate();
      return database;
    } catch (RuntimeException e) {
      if (database != null) {
        database.close();
      }
      throw new Problem(
          shared ? Problem.Type.UNAVAILABLE : Problem.Type.FAILED,
          "cannot open the database "
              + name
              + ": "
              + Causes.of(e).replaceAll("(jdbc:[^?]*)\\?.*", "$1"));
    }
  }

  private void migrate() {
    if (shared
        && !select(row -> row.text("server_encoding"), "SHOW server_encoding").contains("UTF8")) {
      throw new IllegalStateException("its encoding must be UTF8");
    }
    Flyway flyway = Flyway.configure().dataSource(pool).load();
    if (Stream.of(flyway.info().applied())
        .anyMatch(applied -> applied.getState() == MigrationState.FUTURE_SUCCESS)) {
      throw new IllegalStateException(
          "a newer version of Rolegate wrote it; run that version or a later one");
    }
    flyway.migrate();
  }

  /** Whether other gateways may be using it. */
  public boolean isShared() {
    return shared;
  }

  public int busyConnections() {
    return pool.getHikariPoolMXBean().getActiveConnections();
  }

  public int idleConnections() {
    return pool.getHikariPoolMXBean().getIdleConnections();
  }

  /** Whether no gateway has started on it. */
  public boolean isEmpty() {
    return select(row -> true, "SELECT 1 FROM tenants LIMIT 1").isEmpty();
  }

  public void setFact(String name, String value) {
    read(handle -> setFact(handle, name, value));
  }

  static int setFact(Handle handle, String name, String value) {
    return handle.execute(
        "INSERT INTO facts (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value ="
            + " excluded.value",
        name,
        value);
  }

  /** The fact, which is set to {@code first} unless someone has set it before. */
  public String fact(String name, Supplier<String> first) {
    Supplier<List<String>> read =
        () -> select(row -> row.text("value"), "SELECT value FROM facts WHERE name = ?", name);
    if (read.get().isEmpty()) {
      execute(
          "INSERT INTO facts (name, value) VALUES (?, ?) ON CONFLICT (name) DO NOTHING",
          name,
          first.get());
    }
    return read.get().get(0);
  }

  <T> List<T> select(Row.Reader<T> reader, String sql, @Nullable Object... arguments) {
    return read(handle -> Row.select(handle, reader, sql, arguments));
  }

  int execute(String sql, @Nullable Object... arguments) {
    return read(handle -> Row.execute(handle, sql, arguments));
  }

  /** Runs each statement by itself. */
  <T> T read(Function<Handle, T> statements) {
    return guarded(() -> pooled.withHandle(statements::apply));
  }

  /**
   * Runs a transaction. Its first statement must write: SQLite lets no reader wait to become a
   * writer.
   */
  <T> T write(Function<Handle, T> transaction) {
    return guarded(
        () ->
            pooled.inTransaction(
                handle -> {
                  if (shared) {
                    handle
                        .select(
                            "SELECT set_config('lock_timeout', ?, true),"
                                + " set_config('idle_in_transaction_session_timeout', ?, true)",
                            DataSources.LOCK_SECONDS + "s",
                            MAX_IDLE_SECONDS + "s")
                        .mapTo(String.class)
                        .one();
                  }
                  return transaction.apply(handle);
                }));
  }

  /** Runs queries that all see one moment. */
  <T> T snapshot(Handle handle, Function<Handle, T> queries) {
    return handle.inTransaction(
        reading -> {
          if (shared) {
            reading.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY");
          }
          return queries.apply(reading);
        });
  }

  /**
   * Reads on a connection outside the pool, so that neither a busy pool nor its pause after a
   * failure can delay a revocation.
   */
  synchronized <T> T watch(Function<Handle, T> queries) {
    return guarded(
        () -> {
          try {
            if (watching == null) {
              watching = direct.open();
              watching.getConnection().setNetworkTimeout(Runnable::run, WATCH_TIMEOUT_MILLIS);
            }
            return queries.apply(watching);
          } catch (JdbiException | SQLException e) {
            stopWatching();
            throw failure(e);
          }
        });
  }

  private synchronized void stopWatching() {
    Handle broken = watching;
    watching = null;
    try {
      if (broken != null) {
        broken.close();
      }
    } catch (JdbiException alreadyGone) {
      // There is nothing left to release.
    }
  }

  private static <T> T guarded(Supplier<T> work) {
    try {
      return work.get();
    } catch (JdbiException e) {
      throw failure(e);
    }
  }

  private static Problem failure(Exception cause) {
    return Problem.unavailable("the gateway's database failed", cause);
  }

  @Override
  public void close() {
    stopWatching();
    pool.close();
  }
}
