package dev.rolegate.it.clients;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The shell blocks of the documentation, to be run as they stand. */
final class Manual {
  private Manual() {}

  static List<String> shellBlocks(String page) throws IOException {
    return Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL)
        .matcher(Files.readString(Scratch.PROJECT.resolve(page)))
        .results()
        .map(match -> match.group(1))
        .toList();
  }

  /** Before 1.29 and 2.13, aws-cli ignores the variable and would call Amazon. */
  static void assumeAwsCliReadsItsEndpoint() {
    Program.assumeInstalled("aws");
    Matcher version =
        Pattern.compile("aws-cli/(\\d+)\\.(\\d+)")
            .matcher(Program.start(List.of("aws", "--version"), Map.of()).finish().ok());
    assumeTrue(
        version.find()
            && Integer.parseInt(version.group(2)) >= (version.group(1).equals("1") ? 29 : 13),
        "this aws-cli is too old to read AWS_ENDPOINT_URL");
  }
}
