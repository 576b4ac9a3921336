package dev.rolegate.gateway.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class HelpTest {
  private static Stream<CommandLine> commands(CommandLine command) {
    return Stream.concat(
        Stream.of(command), command.getSubcommands().values().stream().flatMap(HelpTest::commands));
  }

  private static Stream<CommandLine> leaves() {
    return commands(Main.commandLine("")).filter(command -> command.getSubcommands().isEmpty());
  }

  @Test
  void everyCommandHasAnExampleOfItselfThatParses() {
    assertThat(leaves())
        .hasSizeGreaterThan(40)
        .allSatisfy(
            command -> {
              String help = command.getUsageMessage(CommandLine.Help.Ansi.OFF);
              List<String> examples =
                  help.substring(help.indexOf("Examples:") + 10)
                      .replace("\\\n", "")
                      .lines()
                      .toList();
              assertThat(examples)
                  .isNotEmpty()
                  .allSatisfy(
                      example -> {
                        assertThat(example).contains(command.getCommandSpec().qualifiedName());
                        String[] words =
                            example
                                .replaceFirst(".*rolegate ", "")
                                .replaceFirst("[<>)].*", "")
                                .strip()
                                .split(" +", -1);
                        assertThat(Main.commandLine(words[0]).parseArgs(words).errors()).isEmpty();
                      });
            });
  }

  @Test
  void theManualNamesEveryCommand() throws IOException {
    String manual = Files.readString(Path.of("../docs/administration.md"));

    assertThat(leaves())
        .map(command -> command.getCommandSpec().qualifiedName().substring("rolegate ".length()))
        .allSatisfy(name -> assertThat(manual).contains("`" + name));
  }
}
