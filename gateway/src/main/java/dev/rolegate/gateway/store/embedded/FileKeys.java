package dev.rolegate.gateway.store.embedded;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.gaul.s3proxy.blobstore.S3Exceptions;

/** Tells which keys a file system can hold, so that no key ever reads or overwrites another. */
record FileKeys(Path root) {
  static final int MAX_SEGMENT = 255;

  /** S3Proxy writes these under longer, temporary file names first. */
  static final int MAX_COPY_SEGMENT = 218;

  static final int MAX_MULTIPART_SEGMENT = 169;

  private static final Pattern RESERVED =
      Pattern.compile("\\.mpus-.*|\\.s3proxy-(slash|versions)", Pattern.DOTALL);

  static boolean namesCanBeUnicode() {
    return "UTF-8".equalsIgnoreCase(System.getProperty("sun.jnu.encoding"));
  }

  /** Refuses a key or a prefix that no file could be named by. */
  static void checkForm(String key, int maxSegment) {
    if (key.startsWith("/") || key.contains("//")) {
      throw refusal("a leading / or an empty segment (//)");
    }
    if (!namesCanBeUnicode() && !US_ASCII.newEncoder().canEncode(key)) {
      throw refusal("characters beyond ASCII while the gateway's locale is not UTF-8");
    }
    for (String segment : key.split("/", -1)) {
      if (segment.getBytes(UTF_8).length > maxSegment) {
        throw refusal("over " + maxSegment + " bytes between slashes");
      }
      if (RESERVED.matcher(segment).matches()) {
        throw refusal("a segment that it reserves for itself (.mpus-*, .s3proxy-*)");
      }
    }
  }

  /** Returns the key's file, or throws if it collides with another key. */
  Path checkWritable(String bucket, String key, int maxSegment) {
    checkForm(key, maxSegment);
    if (collides(bucket, key)) {
      throw refusal("the same file name as another key, as a and a/b have");
    }
    return root.resolve(bucket).resolve(key);
  }

  /** Whether the key's path leads to or through what belongs to another key. */
  boolean collides(String bucket, String key) {
    Path path = root.resolve(bucket).resolve(key);
    Path nearest = path;
    while (!Files.exists(nearest) && !nearest.equals(root)) {
      nearest = requireNonNull(nearest.getParent());
    }
    try {
      boolean mustBeFolder = key.endsWith("/") || !nearest.equals(path);
      // The real name differs on a file system that ignores case or normalizes Unicode.
      return Files.readAttributes(nearest, BasicFileAttributes.class).isDirectory() != mustBeFolder
          || !nearest.toRealPath(LinkOption.NOFOLLOW_LINKS).toString().equals(nearest.toString());
    } catch (NoSuchFileException deletedMeanwhile) {
      return false;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A value that changes whenever the key's file is replaced. */
  Object identityOf(String bucket, String key) {
    try {
      BasicFileAttributes file =
          Files.readAttributes(root.resolve(bucket).resolve(key), BasicFileAttributes.class);
      return file.isDirectory()
          ? "a folder"
          : Arrays.asList(file.fileKey(), file.lastModifiedTime());
    } catch (IOException absent) {
      return "nothing";
    }
  }

  static RuntimeException refusal(String cause) {
    return S3Exceptions.invalidArgument(
        "The embedded store keeps objects as files, and cannot hold a key with " + cause + ".");
  }
}
