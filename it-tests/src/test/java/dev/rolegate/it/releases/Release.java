package dev.rolegate.it.releases;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Scratch;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The folder of what was recorded from one release. */
record Release(Path folder) {
  static final Path ROOT = Scratch.PROJECT.resolve("it-tests/releases");

  static List<Release> all() {
    File[] folders = ROOT.toFile().listFiles(File::isDirectory);
    assertThat(folders).as("the releases in %s", ROOT).isNotEmpty();
    return Stream.of(folders).sorted().map(each -> new Release(each.toPath())).toList();
  }

  Path file(String name) {
    return folder.resolve(name);
  }

  Path surface() {
    return file("surface.txt");
  }

  Path javaApi() {
    return file("java-api.jar");
  }

  @Override
  public String toString() {
    return folder.getFileName().toString();
  }
}
