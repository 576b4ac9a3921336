package dev.rolegate.gateway.support.files;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;

/** Files and folders that only their owner may read. */
public final class PrivateFiles {
  private static final boolean POSIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("posix");

  private PrivateFiles() {}

  public static Path createFolder(Path folder) throws IOException {
    return Files.isDirectory(folder) ? folder : Files.createDirectories(folder, mode("rwx------"));
  }

  public static Path createIfMissing(Path file) throws IOException {
    return Files.exists(file) ? file : Files.createFile(file, mode("rw-------"));
  }

  /** Replaces the file atomically, and returns once it is on disk. */
  public static void write(Path file, String text) {
    Path next = file.resolveSibling(file.getFileName() + ".next");
    try {
      Files.deleteIfExists(next);
      Files.writeString(
          createIfMissing(next), text, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
      Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
      if (POSIX) {
        try (FileChannel folder = FileChannel.open(requireNonNull(file.getParent()))) {
          folder.force(true);
        }
      }
    } catch (IOException e) {
      throw new Problem(Problem.Type.FAILED, "cannot write " + file + ": " + FailureMessages.of(e));
    }
  }

  private static FileAttribute<?>[] mode(String permissions) {
    return POSIX
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
        }
        : new FileAttribute<?>[0];
  }
}
