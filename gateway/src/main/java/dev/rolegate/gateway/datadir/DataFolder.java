package dev.rolegate.gateway.datadir;

import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.gateway.text.TextFiles;
import dev.rolegate.s3.signature.Secret;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** The data folder. */
public final class DataFolder {
  private static final String DATABASE = "rolegate.db";

  private final Path path;

  public DataFolder(Path path) {
    this.path = path;
  }

  /** A folder that a gateway has run in. */
  public static DataFolder existing(Path path) {
    if (!Files.exists(path.resolve(DATABASE))) {
      throw Problem.notFound("there is no database in " + path + ": pass the gateway's --data-dir");
    }
    return new DataFolder(path);
  }

  /** Creates the folder, and keeps other gateways out of it until the result is closed. */
  public AutoCloseable lock() {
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

  public Path path() {
    return path;
  }

  public Path databaseFile() {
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

  /** The folder's own master key. One is made only while the database has no secrets to lose. */
  public Secret masterKey(boolean mayCreate) {
    Path file = path.resolve("master.key");
    if (!Files.exists(file)) {
      if (!mayCreate) {
        throw Problem.invalid(
            "the database needs its master key: set ROLEGATE_MASTER_KEY, or restore " + file);
      }
      PrivateFiles.write(file, RandomText.key().reveal() + "\n");
    }
    return new Secret(TextFiles.read(file).strip());
  }

  private static Problem unusable(Path path, IOException e) {
    return new Problem(
        Problem.Type.FAILED, "cannot use the data folder " + path + ": " + Causes.of(e));
  }
}
