package dev.rolegate.gateway.cli.terminal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.support.text.ControlEscapes;
import java.io.BufferedReader;
import java.io.Console;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Questions to the person at the terminal, if there is one. */
public final class Prompts {
  private Prompts() {}

  public static boolean hasTerminal() {
    return terminal().isPresent();
  }

  /** Reads a secret without echo from a terminal, or otherwise all of standard input. */
  public static String secret(String prompt) {
    return terminal()
        .map(
            console ->
                new String(requireNonNullElse(console.readPassword("%s", prompt), new char[0])))
        .orElseGet(() -> InputFile.read(Path.of("-")).text())
        .strip();
  }

  /**
   * Asks for confirmation if the input is a terminal, even if the output is piped. A script is not
   * asked.
   */
  public static boolean confirms(String prompt, String word) throws InterruptedException {
    try {
      if (terminal().isEmpty() && !readsATerminal()) {
        return true;
      }
      System.err.print(ControlEscapes.inDocument(prompt));
      return word.equals(new BufferedReader(new InputStreamReader(System.in, UTF_8)).readLine());
    } catch (IOException e) {
      return false;
    }
  }

  /** The JDK provides a console only if both input and output are terminals. */
  private static boolean readsATerminal() throws IOException, InterruptedException {
    return Files.isExecutable(Path.of("/bin/sh"))
        && new ProcessBuilder("/bin/sh", "-c", "test -t 0").inheritIO().start().waitFor() == 0;
  }

  @SuppressWarnings(
      "SystemConsoleNull") // It is null without a terminal on the JDKs before 22 and from 25.
  private static Optional<Console> terminal() {
    return Optional.ofNullable(System.console());
  }
}
