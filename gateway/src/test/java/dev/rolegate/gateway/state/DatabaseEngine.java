package dev.rolegate.gateway.state;

import dev.rolegate.gateway.config.Postgres;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.function.Supplier;
import org.jdbi.v3.core.Jdbi;

/** The kinds of database. PostgreSQL is a real one, started once for all tests. */
enum DatabaseEngine {
  SQLITE {
    @Override
    Supplier<Database> newDatabase(Path folder) {
      Path file = folder.resolve(UUID.randomUUID() + " a?b.db");
      return () -> Database.openSqlite(file);
    }
  },
  POSTGRESQL {
    @Override
    Supplier<Database> newDatabase(Path folder) {
      return onPort(Server.RUNNING.getPort());
    }
  },
  PGBOUNCER {
    @Override
    Supplier<Database> newDatabase(Path folder) {
      return onPort(PgBouncer.portFor(Server.RUNNING.getPort()));
    }
  };

  /** Makes an empty database, which each call of the result opens as another process would. */
  abstract Supplier<Database> newDatabase(Path folder);

  private static Supplier<Database> onPort(int port) {
    String name = "d" + UUID.randomUUID().toString().replace("-", "");
    Jdbi.create(Server.RUNNING.getPostgresDatabase())
        .useHandle(handle -> handle.execute("CREATE DATABASE " + name));
    String url = "jdbc:postgresql://127.0.0.1:" + port + "/" + name + "?user=postgres";
    return () -> Database.openPostgres(new Postgres(url, null));
  }

  private static final class Server {
    static final EmbeddedPostgres RUNNING = start();

    private static EmbeddedPostgres start() {
      try {
        return EmbeddedPostgres.builder().setPGStartupWait(Duration.ofSeconds(60)).start();
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
