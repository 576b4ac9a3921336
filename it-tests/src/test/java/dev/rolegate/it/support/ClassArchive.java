package dev.rolegate.it.support;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The gateway's classes, parsed once for the many JVMs that the suite starts. */
final class ClassArchive {
  private static final Path FILE = Path.of(Program.JAR + ".jsa");
  private static List<String> options;

  private ClassArchive() {}

  static synchronized List<String> options() {
    if (options == null) {
      // The gateway that creates the archive runs without one.
      options = List.of();
      Unchecked.run(ClassArchive::createIfStale);
      options = List.of("-XX:SharedArchiveFile=" + FILE, "-Xlog:cds=off", "-Xlog:cds+dynamic=off");
    }
    return options;
  }

  /** The suite's JVMs share one archive, which the first of them creates. */
  private static void createIfStale() throws IOException {
    try (FileChannel lock = FileChannel.open(Path.of(FILE + ".lock"), CREATE, WRITE)) {
      lock.lock();
      if (FILE.toFile().lastModified() > Program.JAR.toFile().lastModified()) {
        return;
      }
      Files.deleteIfExists(FILE);
      try (Gateway gateway =
          Gateway.builder()
              .jvm(
                  List.of(
                      "-XX:ArchiveClassesAtExit=" + FILE,
                      "-XX:TieredStopAtLevel=1",
                      "-XX:+UseSerialGC"))
              .start()) {
        gateway.raw("PUT", "/" + gateway.admin().newBucket() + "/k").body("content").send().ok();
      }
    }
  }
}
