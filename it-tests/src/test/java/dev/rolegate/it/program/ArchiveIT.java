package dev.rolegate.it.program;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The archive, unpacked outside the checkout. */
class ArchiveIT {
  @ParameterizedTest(name = "on Java {0}")
  @ValueSource(strings = {"17", "25"})
  void itServesAndRunsCommands(String version) throws IOException {
    Optional<File> java =
        Stream.concat(
                Stream.of(new File(System.getProperty("java.home"))),
                Stream.of(requireNonNullElse(new File("/usr/lib/jvm").listFiles(), new File[0])))
            .filter(
                home ->
                    new File(home, "release").exists()
                        && Unchecked.get(() -> Files.readString(home.toPath().resolve("release")))
                            .contains("JAVA_VERSION=\"" + version))
            .findFirst();
    assumeTrue(java.isPresent(), "Java " + version + " is not installed");
    Path folder = Scratch.folder();
    Program.start(
            List.of(
                "sh",
                "-c",
                "tar -xzf gateway/target/rolegate-*.tar.gz --strip-components 1 -C " + folder),
            Map.of())
        .finish()
        .ok();
    assertThat(List.of("README.md", "docs/deployment.md", "deploy/rolegate.service"))
        .allSatisfy(name -> assertThat(folder.resolve(name)).isRegularFile());
    String launcher =
        Files.createSymbolicLink(Scratch.folder().resolve("rolegate"), folder.resolve("rolegate"))
            .toString();
    Map<String, String> variables =
        Map.of(
            "JAVA_HOME",
            java.get().toString(),
            "ROLEGATE_DATA_DIR",
            folder.resolve("data").toString());
    Program program =
        Program.start(
            List.of("sh", "-c", "cd / && exec " + launcher + " serve --listen 0 --admin-listen 0"),
            variables);
    try (Gateway gateway = new Gateway(program, folder.resolve("data"))) {
      Program.start(List.of(launcher, "bucket", "create", "bucket"), variables).finish().ok();
      gateway.raw("PUT", "/bucket/k").body("content").send().ok();
      assertThat(gateway.raw("GET", "/bucket/k").send().body()).isEqualTo("content");
      assertThat(program.err()).doesNotContain("WARN");
    }
  }
}
