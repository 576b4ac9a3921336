package dev.rolegate.gateway.admin.api;

import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.embedded.EmbeddedStore;
import dev.rolegate.gateway.wire.EventLoops;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;

/** An embedded store for the installations of one test class. */
final class TestStore implements AutoCloseable {
  private final Path folder;
  private final EmbeddedStore embedded;
  private final Database database;
  private final ConnectedStore store;
  private final EventLoops loops = new EventLoops();

  TestStore(Path folder) throws IOException {
    this.folder = folder;
    embedded =
        new EmbeddedStore(
            Files.createDirectory(folder.resolve("o")), Files.createDirectory(folder.resolve("s")));
    database = Database.openSqlite(folder.resolve("store.db"));
    store =
        new ConnectedStore(
            "embedded",
            embedded.backend(),
            Duration.ofMinutes(1),
            Clock.systemUTC(),
            nanos -> {},
            new BucketJournal(database),
            new Leases(database));
  }

  Installation install() {
    return new Installation(folder, store, loops);
  }

  @Override
  public void close() {
    loops.close();
    store.close();
    database.close();
    embedded.close();
  }
}
