package dev.rolegate.it.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Runs the README's first two code blocks as a reader would, through the launcher. */
class ReadmeIT {
  @Test
  void theQuickStartEndsInAKeyThatCanUploadAndCannotDownload() throws IOException {
    Program.assumeInstalled("aws");
    List<String> blocks =
        Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Scratch.PROJECT.resolve("README.md")))
            .results()
            .map(match -> match.group(1))
            .toList();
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
      // Whichever aws-cli this is, it must not take the missing variable as leave to call AWS.
      assumeTrue(readsTheEndpointVariable(), "this aws-cli is too old to read AWS_ENDPOINT_URL");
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

  /** From 1.29 and from 2.13. */
  private static boolean readsTheEndpointVariable() {
    Matcher version =
        Pattern.compile("aws-cli/(\\d+)\\.(\\d+)")
            .matcher(Program.start(List.of("aws", "--version"), Map.of()).finish().ok());
    return version.find()
        && Integer.parseInt(version.group(2)) >= (version.group(1).equals("1") ? 29 : 13);
  }
}
