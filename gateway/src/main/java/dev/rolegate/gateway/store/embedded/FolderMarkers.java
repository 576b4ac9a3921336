package dev.rolegate.gateway.store.embedded;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.UserDefinedFileAttributeView;
import java.time.Instant;
import java.util.Set;

/**
 * Makes a rewritten folder marker behave like any other object. S3Proxy stores it as attributes of
 * a directory, and leaves the old time and the old metadata in place.
 */
final class FolderMarkers {
  private static final String METADATA_PREFIX = "user.user-metadata.";

  private FolderMarkers() {}

  /** Call it after S3Proxy has written the marker, with the names of its new metadata. */
  static void finishWrite(Path folder, Set<String> metadata) {
    try {
      var attributes = Files.getFileAttributeView(folder, UserDefinedFileAttributeView.class);
      for (String name : attributes.list()) {
        if (name.startsWith(METADATA_PREFIX)
            && !metadata.contains(name.substring(METADATA_PREFIX.length()))) {
          attributes.delete(name);
        }
      }
      Files.setLastModifiedTime(folder, FileTime.from(Instant.now()));
    } catch (NoSuchFileException deleted) {
      // Another request has deleted the marker.
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
