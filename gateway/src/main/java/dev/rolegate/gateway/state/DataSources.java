package dev.rolegate.gateway.state;

import dev.rolegate.gateway.config.Postgres;
import dev.rolegate.gateway.support.problem.FailureMessages;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import javax.sql.DataSource;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteDataSource;

/** Connects to each kind of database. */
final class DataSources {
  /** How long a writer waits for another. */
  static final int LOCK_SECONDS = 20;

  /** The database's clock, which all replicas share. */
  static final String POSTGRES_NOW = "CAST(extract(epoch FROM clock_timestamp()) * 1000 AS BIGINT)";

  /**
   * The driver logs a URL that it cannot parse, including its password. The logger must be
   * referenced here, or it is garbage collected and loses its settings.
   */
  private static final java.util.logging.Logger DRIVER_LOG =
      java.util.logging.Logger.getLogger("org.postgresql");

  private DataSources() {}

  static DataSource sqlite(Path file) {
    SQLiteConfig sqlite = new SQLiteConfig();
    sqlite.setJournalMode(SQLiteConfig.JournalMode.WAL);
    sqlite.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
    sqlite.setBusyTimeout(1000 * LOCK_SECONDS);
    sqlite.setJournalSizeLimit(64 << 20);
    sqlite.enforceForeignKeys(true);
    SQLiteDataSource source = new SQLiteDataSource(sqlite);
    source.setUrl("jdbc:sqlite:" + file.toUri());
    return source;
  }

  /** Connects to PostgreSQL. Parameters in the URL override the defaults set here. */
  static DataSource postgres(Postgres postgres) {
    DRIVER_LOG.setLevel(java.util.logging.Level.OFF);
    Properties defaults = new Properties();
    defaults.putAll(
        Map.of(
            "ApplicationName",
            "rolegate",
            "connectTimeout",
            "3",
            "loginTimeout",
            "5",
            "socketTimeout",
            "60",
            "tcpKeepAlive",
            "true",
            "reWriteBatchedInserts",
            "true",
            "logServerErrorDetail",
            "false",
            // A pooler may run each transaction in a different session, which lacks the named
            // statement.
            "prepareThreshold",
            "0",
            // A lagging standby would present old state as current.
            "targetServerType",
            "primary"));
    if (postgres.password() != null) {
      defaults.put("password", postgres.password().reveal());
    }
    if (lacksRootCertificate(postgres.url())) {
      defaults.put("sslfactory", "org.postgresql.ssl.DefaultJavaSSLFactory");
    }
    return new com.zaxxer.hikari.util.DriverDataSource(
        postgres.url(), "org.postgresql.Driver", defaults, null, null);
  }

  /** Why a database could not be opened, without the URL's parameters. */
  static String explain(RuntimeException failure) {
    String cause = FailureMessages.of(failure).replaceAll("(jdbc:[^?]*)\\?.*", "$1");
    return cause.contains("valid certification path")
        ? "its certificate is not trusted: add sslrootcert=FILE to the URL, with its CA's"
            + " certificate"
        : cause;
  }

  /**
   * Whether the URL asks for {@code verify-full} and the driver's own root certificate file is
   * missing. The JVM's trust store is then used. This does not apply to {@code verify-ca}, which
   * anyone with a certificate from a public authority would then pass.
   */
  private static boolean lacksRootCertificate(String url) {
    boolean verifiesName =
        url.matches("(?i).*[?&]sslmode=verify-full(&.*)?")
            || (url.matches(".*[?&]ssl(=true)?(&.*)?") && !url.matches(".*[?&]sslmode=.*"));
    return verifiesName
        && !url.matches(".*[?&]ssl(rootcert|cert|key)=.*")
        && !Files.exists(Path.of(System.getProperty("user.home"), ".postgresql", "root.crt"));
  }
}
