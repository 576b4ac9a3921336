package dev.rolegate.gateway.jobs.maintenance;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.config.Postgres;
import dev.rolegate.gateway.config.Storage;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.DatabaseCopy;
import dev.rolegate.gateway.state.RestoreEvents;
import dev.rolegate.gateway.state.datadir.DataFolder;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;

/**
 * Backs up, restores and moves the database. A backup is always a SQLite file, even one of
 * PostgreSQL.
 */
public final class Backups {
  private Backups() {}

  /**
   * Writes a consistent snapshot to a new file. Gateways may be running. Neither the database nor
   * the backup is migrated, so the version that wrote the state can restore it.
   */
  public static void backUp(Storage storage, Path file, Instant now) {
    if (Files.exists(file)) {
      throw Problem.conflict(file + " exists: name a new file");
    }
    try (Database source = LoadedState.existingDatabase(storage)) {
      DatabaseCopy.requireState(source);
      inScratchFile(
          requireNonNull(file.toAbsolutePath().getParent()),
          scratch -> {
            try (Database copy = Database.connectSqlite(scratch).migrateLike(source)) {
              DatabaseCopy.copy(source, copy);
              RecreatedBuckets.noteBackup(copy, now);
            }
            return Files.move(scratch, file);
          });
    }
  }

  /** Fills an empty database from a backup, and returns how many purges it put on hold. */
  public static int restore(Storage storage, Path file, Instant now) {
    DataFolder folder = new DataFolder(storage.dataDir());
    if (!Files.isRegularFile(file)) {
      throw Problem.notFound("there is no backup " + file);
    }
    // Work on a copy, because opening the backup may migrate it.
    return folder.alone(
        () ->
            inScratchFile(
                folder.path(),
                scratch -> {
                  try (OutputStream out = Files.newOutputStream(scratch)) {
                    Files.copy(file, out);
                  }
                  try (Database backup = openBackup(scratch, file);
                      Database target = LoadedState.connect(storage)) {
                    // Check before migrating, which would stop any gateways that use the target.
                    DatabaseCopy.requireEmpty(target);
                    RestoreEvents.record(backup, now);
                    int held = DatabaseCopy.disarm(backup);
                    DatabaseCopy.copy(backup, target.migrate());
                    return held;
                  }
                }));
  }

  /**
   * Moves a stopped gateway's SQLite state into an empty PostgreSQL database, and returns where the
   * old file now is.
   */
  public static Path move(DataFolder folder, Postgres postgres) {
    folder.requireDatabase();
    return folder.alone(
        () -> {
          try (Database source = Database.connectSqlite(folder.databaseFile());
              Database target = Database.connectPostgres(postgres)) {
            DatabaseCopy.requireEmpty(target);
            DatabaseCopy.copy(source.migrate(), target.migrate());
          }
          return folder.retireDatabase();
        });
  }

  private static Database openBackup(Path copy, Path original) {
    try {
      return Database.openSqlite(copy);
    } catch (Problem problem) {
      throw Problem.invalid(
          problem.getMessage().replace("the database " + copy, "the backup " + original));
    }
  }

  private interface FileStep<T> {
    T on(Path scratch) throws IOException;
  }

  /** Runs the step on a temporary file that only its owner can read. */
  private static <T> T inScratchFile(Path folder, FileStep<T> step) {
    try {
      Path scratch = Files.createTempFile(folder, "rolegate", ".part");
      try {
        return step.on(scratch);
      } finally {
        Files.deleteIfExists(scratch);
      }
    } catch (IOException e) {
      throw new Problem(
          Problem.Type.FAILED, "cannot write in " + folder + ": " + FailureMessages.of(e));
    }
  }
}
