package dev.rolegate.it.clients;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Runs the README's first two code blocks as a reader would, through the launcher. */
class ReadmeIT {
  @Test
  void theQuickStartEndsInAKeyThatCanUploadAndCannotDownload() throws IOException {
    Manual.assumeAwsCliReadsItsEndpoint();
    List<String> blocks = Manual.shellBlocks("README.md");
    Path home = Scratch.folder();
    Map<String, String> variables =
        Map.of(
            "HOME",
            System.getProperty("user.home"),
            "XDG_DATA_HOME",
            home.toString(),
            "ROLEGATE_LISTEN",
            "127.0.0.1:0",
            "ROLEGATE_ADMIN_LISTEN",
            "127.0.0.1:0");

    try (Gateway gateway =
        new Gateway(
            Program.start(List.of("sh", "-c", "exec " + blocks.get(0)), variables),
            home.resolve("rolegate"))) {

      Program.Result result =
          Program.start(List.of("sh", "-ec", blocks.get(1)), variables).finish();

      assertThat(gateway.dataDir().resolve("objects/datasets/README.md"))
          .hasSameBinaryContentAs(Scratch.PROJECT.resolve("README.md"));
      assertThat(result.exit()).isNotZero();
      assertThat(result.err()).contains("AccessDenied");
      assertThat(Files.readString(Scratch.PROJECT.resolve("README.md")).replace('\n', ' '))
          .contains(result.err().substring(result.err().indexOf("service-account/")).strip());
    }
  }
}
