package dev.rolegate.it.support;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Statement;
import java.time.Duration;

/** A real PostgreSQL, which can be stopped and started again. */
public final class Postgres implements AutoCloseable {
  private final Path folder = Scratch.folder();
  private final int port = Scratch.freePort();
  private EmbeddedPostgres server;

  public Postgres() {
    start();
  }

  public void start() {
    server =
        Unchecked.get(
            () ->
                EmbeddedPostgres.builder()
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
