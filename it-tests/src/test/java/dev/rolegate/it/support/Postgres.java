package dev.rolegate.it.support;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.Statement;
import java.time.Duration;
import java.util.Map;

/** A real PostgreSQL, which can be stopped and started again. */
public final class Postgres implements AutoCloseable {
  private final Path folder = Scratch.folder();
  private final int port = Scratch.freePort();
  private final Map<String, String> settings;
  private EmbeddedPostgres server;

  public Postgres() {
    this(Map.of());
  }

  private Postgres(Map<String, String> settings) {
    this.settings = settings;
    start();
  }

  /** One that also takes TLS, with the {@link TestCertificate}. */
  public static Postgres withTls() {
    Path pem = Scratch.folder().resolve("server.pem");
    Unchecked.run(
        () ->
            Files.setPosixFilePermissions(
                Files.copy(TestCertificate.PEM, pem),
                PosixFilePermissions.fromString("rw-------")));
    return new Postgres(
        Map.of("ssl", "on", "ssl_cert_file", pem.toString(), "ssl_key_file", pem.toString()));
  }

  public void start() {
    EmbeddedPostgres.Builder builder = EmbeddedPostgres.builder();
    settings.forEach(builder::setServerConfig);
    server =
        Unchecked.get(
            () ->
                builder
                    .setDataDirectory(folder)
                    .setCleanDataDirectory(false)
                    .setPort(port)
                    .setServerConfig("synchronous_commit", "on")
                    .setPGStartupWait(Duration.ofSeconds(Unchecked.PATIENCE_SECONDS))
                    .start());
  }

  /** The URL of a new, empty database. */
  public String newDatabase() {
    String name = Scratch.name().replace('-', '_');
    Unchecked.run(
        () -> {
          try (Connection connection = server.getPostgresDatabase().getConnection();
              Statement statement = connection.createStatement()) {
            statement.execute("CREATE DATABASE " + name);
          }
        });
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + name + "?user=postgres";
  }

  @Override
  public void close() {
    Unchecked.run(server::close);
  }
}
