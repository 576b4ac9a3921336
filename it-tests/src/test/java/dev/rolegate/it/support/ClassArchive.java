package dev.rolegate.it.support;

import java.nio.file.Path;
import java.util.List;

/** The gateway's classes, parsed once for the many JVMs that the suite starts. */
final class ClassArchive {
  private static final Path FILE = Scratch.folder().resolve("rolegate.jsa");
  private static List<String> options;

  private ClassArchive() {}

  /** The first call runs a gateway to make the archive. */
  static synchronized List<String> options() {
    if (options == null) {
      options = List.of();
      try (Gateway gateway =
          Gateway.builder()
              .jvm(List.of("-XX:ArchiveClassesAtExit=" + FILE, "-XX:TieredStopAtLevel=1"))
              .start()) {
        gateway.raw("PUT", "/" + gateway.admin().newBucket() + "/k").body("content").send().ok();
      }
      options = List.of("-XX:SharedArchiveFile=" + FILE, "-Xlog:cds=off", "-Xlog:cds+dynamic=off");
    }
    return options;
  }
}
