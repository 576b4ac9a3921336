package dev.rolegate.gateway.state.datadir;

import dev.rolegate.gateway.support.files.PrivateFiles;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.gateway.support.text.TextFiles;
import dev.rolegate.s3.signature.Secret;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.function.Supplier;

/** The data folder. */
public final class DataFolder {
  private static final String DATABASE = "rolegate.db";
  private static final String MOVED = "rolegate.db.moved";
  private static final String MASTER_KEY = "master.key";
  private static final String NEXT_MASTER_KEY = "next-master.key";

  private final Path path;

  public DataFolder(Path path) {
    this.path = path;
  }

  /** Throws unless a gateway has stored its state here. */
  public void requireDatabase() {
    if (!Files.exists(path.resolve(DATABASE))) {
      refuseIfMoved();
      throw Problem.notFound(
          "there is no database in " + path + ": pass the gateway's --data-dir, or its --database");
    }
  }

  /** Renames the SQLite database, so that no gateway starts on its outdated contents. */
  public Path retireDatabase() {
    try {
      return Files.move(
          path.resolve(DATABASE), path.resolve(MOVED), StandardCopyOption.REPLACE_EXISTING);
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /** Creates the folder, and locks other gateways out of it until the result is closed. */
  public Closeable lock() {
    try {
      Path file = PrivateFiles.createIfMissing(PrivateFiles.createFolder(path).resolve("lock"));
      FileChannel lock = FileChannel.open(file, StandardOpenOption.WRITE);
      if (lock.tryLock() == null) {
        lock.close();
        throw Problem.conflict(
            "the data folder "
                + path
                + " is in use by another Rolegate: stop that one, or pass --data-dir");
      }
      return lock;
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /** Runs the work while holding the folder's lock, so that no gateway can run here. */
  @SuppressWarnings("try") // The lock is only held.
  public <T> T alone(Supplier<T> work) {
    try (Closeable lock = lock()) {
      return work.get();
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  public Path path() {
    return path;
  }

  public Path databaseFile() {
    refuseIfMoved();
    try {
      return PrivateFiles.createIfMissing(path.resolve(DATABASE));
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  public Path folder(String name) {
    try {
      return PrivateFiles.createFolder(path.resolve(name));
    } catch (IOException e) {
      throw unusable(path, e);
    }
  }

  /** The folder's master key. A new one is created only while the database holds no secrets. */
  public Secret masterKey(boolean mayCreate) {
    Path file = path.resolve(MASTER_KEY);
    if (!Files.exists(file)) {
      if (!mayCreate) {
        throw Problem.invalid(
            "the database needs its master key: set ROLEGATE_MASTER_KEY, or restore " + file);
      }
      PrivateFiles.write(file, RandomText.key().reveal() + "\n");
    }
    return new Secret(TextFiles.read(file).strip());
  }

  /** The key of an interrupted rotation, which may already be in use. */
  public Optional<Secret> nextMasterKey() {
    return Optional.of(path.resolve(NEXT_MASTER_KEY))
        .filter(Files::exists)
        .map(file -> new Secret(TextFiles.read(file).strip()));
  }

  /** Creates the key to rotate to. It is on disk before anything is encrypted with it. */
  public Secret makeNextMasterKey() {
    Secret next = RandomText.key();
    PrivateFiles.write(path.resolve(NEXT_MASTER_KEY), next.reveal() + "\n");
    return next;
  }

  public Path replaceMasterKey(Secret next) {
    PrivateFiles.write(path.resolve(MASTER_KEY), next.reveal() + "\n");
    try {
      Files.deleteIfExists(path.resolve(NEXT_MASTER_KEY));
    } catch (IOException e) {
      throw unusable(path, e);
    }
    return path.resolve(MASTER_KEY);
  }

  private void refuseIfMoved() {
    if (Files.exists(path.resolve(MOVED)) && !Files.exists(path.resolve(DATABASE))) {
      throw Problem.conflict("the state of " + path + " has moved to PostgreSQL: pass --database");
    }
  }

  private static Problem unusable(Path path, IOException e) {
    return new Problem(
        Problem.Type.FAILED, "cannot use the data folder " + path + ": " + FailureMessages.of(e));
  }
}
