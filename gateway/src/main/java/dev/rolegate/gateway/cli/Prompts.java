package dev.rolegate.gateway.cli;

import static java.util.Objects.requireNonNullElse;

import java.io.Console;
import java.nio.file.Path;
import java.util.Optional;

/** Questions to the person at the terminal, if there is one. */
final class Prompts {
  private Prompts() {}

  /** Without an echo from a terminal, and otherwise all of standard input. */
  static String secret(String prompt) {
    return terminal()
        .map(
            console ->
                new String(requireNonNullElse(console.readPassword("%s", prompt), new char[0])))
        .orElseGet(() -> InputFile.read(Path.of("-")).text())
        .strip();
  }

  /** A script is not asked. */
  static boolean confirms(String prompt, String word) {
    return terminal().map(console -> word.equals(console.readLine("%s", prompt))).orElse(true);
  }

  @SuppressWarnings(
      "SystemConsoleNull") // It is null without a terminal on the JDKs before 22 and from 25.
  private static Optional<Console> terminal() {
    return Optional.ofNullable(System.console());
  }
}
