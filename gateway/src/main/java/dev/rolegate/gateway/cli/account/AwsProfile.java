package dev.rolegate.gateway.cli.account;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.cli.client.LoginFile;
import dev.rolegate.gateway.support.files.PrivateFiles;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.TextFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A profile in aws-cli's configuration file that gets its credentials from {@code rolegate login}.
 */
record AwsProfile(String name, LoginFile login) {
  private static final String MARK = "# Written by rolegate login.";

  static Path file() {
    return LoginFile.variable("AWS_CONFIG_FILE")
        .orElseGet(() -> LoginFile.home().resolve(".aws/config"))
        .toAbsolutePath();
  }

  static void checkName(String name) {
    if (!name.matches("[\\w.@+-]{1,64}")) {
      throw Problem.invalid("a profile's name has up to 64 letters, digits and . _ - @ +");
    }
  }

  String text() {
    return "%s\n%s\ncredential_process = %s credentials\nendpoint_url = %s\nregion = %s\n%s"
        .formatted(
            name.equals("default") ? "[default]" : "[profile " + name + "]",
            MARK,
            program(),
            login.endpointUrl(),
            login.region(),
            login.ca() == null || !login.endpointUrl().startsWith("https:")
                ? ""
                : "ca_bundle = " + login.ca() + "\n");
  }

  /** Whether an earlier login wrote it, for the same gateway. */
  boolean isWritten() {
    return section(content())
        .filter(
            old ->
                old.contains(MARK)
                    && old.lines().anyMatch(("endpoint_url = " + login.endpointUrl())::equals))
        .isPresent();
  }

  /**
   * Adds it, or replaces the one that a login for another gateway wrote. The rest of the file stays
   * as it is.
   */
  void write() {
    if (isWritten()) {
      return;
    }
    String before = content();
    Optional<String> old = section(before);
    if (old.filter(text -> !text.contains(MARK)).isPresent()) {
      throw Problem.conflict(
          "you are logged in, but "
              + file()
              + " already has a profile "
              + name
              + ": log in with another --profile");
    }
    try {
      PrivateFiles.createFolder(requireNonNull(file().getParent()));
      // The file may be a link into someone's dotfiles.
      PrivateFiles.write(
          Files.exists(file()) ? file().toRealPath() : file(),
          old.map(text -> before.replace(text, text() + "\n"))
              .orElseGet(() -> before + (before.isEmpty() ? "" : "\n") + text()));
    } catch (IOException e) {
      throw new Problem(
          Problem.Type.FAILED, "cannot write " + file() + ": " + FailureMessages.of(e));
    }
  }

  private Optional<String> section(String content) {
    String header =
        "(?:profile\\s+)"
            + (name.equals("default") ? "?" : "")
            + "[\"']?"
            + Pattern.quote(name)
            + "[\"']?";
    return Pattern.compile("(?ms)^[ \\t]*\\[\\s*" + header + "\\s*].*?(?=^[ \\t]*\\[|\\z)")
        .matcher(content)
        .results()
        .map(MatchResult::group)
        .findFirst();
  }

  private static String content() {
    return Files.exists(file()) ? TextFiles.read(file()) : "";
  }

  /** The command by its name if it is on the PATH, and otherwise this very jar. */
  private static String program() {
    boolean onThePath =
        Stream.of(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator, -1))
            .map(folder -> Path.of(folder, "rolegate"))
            .anyMatch(
                file -> file.isAbsolute() && Files.isRegularFile(file) && Files.isExecutable(file));
    return onThePath
        ? "rolegate"
        : "\"%s\" -XX:TieredStopAtLevel=1 -jar \"%s\""
            .formatted(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                Path.of(System.getProperty("java.class.path")).toAbsolutePath().normalize());
  }
}
