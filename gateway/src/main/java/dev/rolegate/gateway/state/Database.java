package dev.rolegate.gateway.state;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import dev.rolegate.gateway.config.Postgres;
import dev.rolegate.gateway.support.problem.Problem;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.Jdbi;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;

/**
 * The database. Every query blocks, and a failure is a {@link Problem}. Once a newer build has
 * migrated it, every query fails: see {@link Schema}.
 */
public final class Database implements AutoCloseable {
  static final int ROWS_A_FETCH = 1000;
  private static final int POOL_SIZE = 8;
  private static final int POOL_WAIT_MILLIS = 5000;
  private static final int WATCH_TIMEOUT_MILLIS = 3000;

  /** The longest that a frozen replica can keep others from writing. */
  private static final int MAX_IDLE_SECONDS = 15;

  private final String name;
  private final boolean shared;
  private final HikariDataSource pool;
  private final Jdbi pooled;
  private final Jdbi direct;
  private final Schema schema;
  private volatile boolean unreadable;
  private @Nullable Handle watching;

  private Database(DataSource source, boolean shared, String name) {
    HikariConfig config = new HikariConfig();
    config.setDataSource(source);
    config.setMaximumPoolSize(POOL_SIZE);
    config.setMinimumIdle(1);
    config.setConnectionTimeout(POOL_WAIT_MILLIS);
    config.setValidationTimeout(1000);
    this.name = name;
    this.shared = shared;
    this.pool = new HikariDataSource(config);
    this.pooled = Jdbi.create(pool);
    this.direct = Jdbi.create(source);
    this.schema = closingOnFailure(pool, () -> new Schema(pool, shared));
  }

  /** Opens and migrates a SQLite database. */
  public static Database openSqlite(Path file) {
    return connectSqlite(file).migrate();
  }

  /** Opens and migrates a PostgreSQL database. */
  public static Database openPostgres(Postgres postgres) {
    return connectPostgres(postgres).migrate();
  }

  /** Opens a SQLite database without migrating it, so its schema may be older than this build's. */
  public static Database connectSqlite(Path file) {
    String name = file.toString();
    return opening(name, false, () -> new Database(DataSources.sqlite(file), false, name));
  }

  /**
   * Opens a PostgreSQL database without migrating it, so its schema may be older than this build's.
   */
  public static Database connectPostgres(Postgres postgres) {
    String name = postgres.toString();
    return opening(name, true, () -> new Database(DataSources.postgres(postgres), true, name));
  }

  /**
   * Migrates to this build's version, which stops older gateways. A failure closes the database.
   */
  public Database migrate() {
    return migrateTo(schema.latest());
  }

  /** Migrates a new database to the same version as the other. A failure closes it. */
  public Database migrateLike(Database other) {
    return migrateTo(other.schema.version());
  }

  private Database migrateTo(int version) {
    return opening(
        name,
        shared,
        () ->
            closingOnFailure(
                pool,
                () -> {
                  if (shared && !encoding().equals("UTF8")) {
                    throw new IllegalStateException("its encoding must be UTF8");
                  }
                  schema.migrate(version);
                  return this;
                }));
  }

  private String encoding() {
    return pooled.withHandle(
        handle -> handle.select("SHOW server_encoding").mapTo(String.class).one());
  }

  private static Database opening(String name, boolean shared, Supplier<Database> step) {
    try {
      return step.get();
    } catch (RuntimeException e) {
      throw new Problem(
          shared ? Problem.Type.UNAVAILABLE : Problem.Type.FAILED,
          "cannot open the database " + name + ": " + DataSources.explain(e));
    }
  }

  private static <T> T closingOnFailure(HikariDataSource pool, Supplier<T> step) {
    try {
      return step.get();
    } catch (RuntimeException e) {
      pool.close();
      throw e;
    }
  }

  /** Whether it still has the schema of an earlier build. */
  public boolean isOlder() {
    return schema.version() < schema.latest();
  }

  /**
   * Whether the last read found a migration, or a part of the access model, that this build does
   * not know. Never blocks.
   */
  public boolean isNewer() {
    return schema.isNewer() || unreadable;
  }

  /** Reads the access model, and remembers if it contains something that this build cannot read. */
  <T> T readingModel(Supplier<T> rows) {
    try {
      T model = rows.get();
      unreadable = false;
      return model;
    } catch (JdbiException | Problem failure) {
      throw failure;
    } catch (RuntimeException unknown) {
      unreadable = true;
      throw Problem.unavailable(Schema.NEWER, unknown);
    }
  }

  /** Throws if it {@linkplain #isNewer is newer}. Never blocks. */
  public void requireNotNewer() {
    if (isNewer()) {
      throw Problem.unavailable(Schema.NEWER);
    }
  }

  int version() {
    return schema.version();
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
    return version() == 0 || select(row -> true, "SELECT 1 FROM tenants LIMIT 1").isEmpty();
  }

  public void setFact(String name, String value) {
    write(handle -> setFact(handle, name, value));
  }

  static int setFact(Handle handle, String name, String value) {
    return handle.execute(
        "INSERT INTO facts (name, value) VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value ="
            + " excluded.value",
        name,
        value);
  }

  /** Returns a named value, after setting it to {@code first} if it has none yet. */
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

  <T> List<T> select(ResultRow.Reader<T> reader, String sql, @Nullable Object... arguments) {
    return read(handle -> ResultRow.select(handle, reader, sql, arguments));
  }

  int execute(String sql, @Nullable Object... arguments) {
    return write(handle -> ResultRow.execute(handle, sql, arguments));
  }

  /** Runs read-only queries, outside a transaction. */
  <T> T read(Function<Handle, T> queries) {
    return guarded(
        () ->
            pooled.withHandle(
                handle ->
                    handle.isInTransaction() ? queries.apply(handle) : thenCheck(handle, queries)));
  }

  /**
   * Runs a transaction, or joins the thread's current one. Its first statement must write, because
   * SQLite does not let a reader wait to become a writer.
   */
  <T> T write(Function<Handle, T> transaction) {
    return guarded(
        () ->
            pooled.withHandle(
                handle ->
                    handle.isInTransaction()
                        ? transaction.apply(handle)
                        : handle.inTransaction(begun -> checkedWrite(begun, transaction))));
  }

  private <T> T checkedWrite(Handle handle, Function<Handle, T> transaction) {
    if (!shared) {
      return thenCheck(handle, transaction);
    }
    handle.execute(
        "SELECT set_config('lock_timeout', ?, true),"
            + " set_config('idle_in_transaction_session_timeout', ?, true),"
            + " pg_advisory_xact_lock_shared(?)",
        DataSources.LOCK_SECONDS + "s",
        MAX_IDLE_SECONDS + "s",
        Schema.LOCK);
    schema.check(handle);
    return transaction.apply(handle);
  }

  /** Runs queries on one consistent snapshot. */
  <T> T snapshot(Handle handle, Function<Handle, T> queries) {
    // Also checked afterwards, because a table that an upgrade has rewritten looks empty to an
    // earlier snapshot.
    return thenCheck(
        handle,
        outside ->
            outside.inTransaction(
                reading -> {
                  if (shared) {
                    reading.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY");
                  }
                  schema.check(reading);
                  return queries.apply(reading);
                }));
  }

  private <T> T thenCheck(Handle handle, Function<Handle, T> statements) {
    T result = statements.apply(handle);
    schema.check(handle);
    return result;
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
            schema.check(watching);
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
    } catch (UnknownStateException e) {
      throw Problem.unavailable(Schema.NEWER, e);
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
