package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * A started process, with none of the caller's AWS or Rolegate settings, and its output in files.
 */
public record Program(Process process, Path outFile, Path errFile) {
  public static final Path JAR = Scratch.PROJECT.resolve("gateway/target/rolegate.jar");

  /** A finished one. */
  public record Result(int exit, String out, String err) {
    /** The output of a run that must have succeeded. */
    public String ok() {
      assertThat(exit).as("exit code, with output:%n%s%s", out, err).isZero();
      return out;
    }

    public JsonNode json() {
      return Unchecked.get(() -> new ObjectMapper().readTree(ok()));
    }
  }

  public static Program start(List<String> command, Map<String, String> variables) {
    Path folder = Scratch.folder();
    ProcessBuilder builder =
        isolated(command, folder)
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(folder.resolve("err").toFile());
    builder.environment().putAll(variables);
    Process process = Unchecked.get(builder::start);
    Unchecked.run(process.getOutputStream()::close);
    return new Program(process, folder.resolve("out"), folder.resolve("err"));
  }

  static ProcessBuilder isolated(List<String> command, Path folder) {
    ProcessBuilder builder = new ProcessBuilder(command).directory(Scratch.PROJECT.toFile());
    Map<String, String> environment = builder.environment();
    environment
        .keySet()
        .removeIf(
            name ->
                name.matches(
                    "(AWS|ROLEGATE|MINIO|RCLONE|RESTIC)_.*|(?i:.*_proxy)|JAVA_TOOL_OPTIONS"));
    environment.put("AWS_EC2_METADATA_DISABLED", "true");
    environment.put("AWS_CONFIG_FILE", folder.resolve("none").toString());
    environment.put("AWS_SHARED_CREDENTIALS_FILE", folder.resolve("none").toString());
    environment.put("XDG_DATA_HOME", folder.toString());
    environment.put("XDG_CONFIG_HOME", folder.toString());
    environment.put("LC_ALL", "C.UTF-8");
    return builder;
  }

  /** The command that runs the packaged program. */
  public static List<String> rolegate(List<String> jvmOptions, List<String> arguments) {
    return rolegate(JAR, jvmOptions, arguments);
  }

  /** The command that runs this build or another. */
  public static List<String> rolegate(Path jar, List<String> jvmOptions, List<String> arguments) {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    command.addAll(jvmOptions);
    command.addAll(jar.equals(JAR) ? ClassArchive.options() : List.of());
    command.addAll(List.of("-jar", jar.toString()));
    command.addAll(arguments);
    return command;
  }

  public static Result rolegate(Map<String, String> variables, String... arguments) {
    return start(
            rolegate(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"), List.of(arguments)),
            variables)
        .finish();
  }

  /** Skips the test if the tool is not installed. In CI that is a failure. */
  public static void assumeInstalled(String tool) {
    assumeInstalled(tool, succeeds("sh", "-c", "command -v " + tool));
  }

  public static void assumeInstalled(String tool, boolean installed) {
    assertThat(installed || !Boolean.getBoolean("rolegate.requireTools"))
        .as(tool + " is installed")
        .isTrue();
    assumeTrue(installed, tool + " is not installed");
  }

  /** Whether the command exists and ends well. */
  public static boolean succeeds(String... command) {
    return start(Stream.concat(Stream.of("env"), Stream.of(command)).toList(), Map.of())
            .finish()
            .exit()
        == 0;
  }

  public Result finish() {
    if (!Unchecked.get(() -> process.waitFor(5, TimeUnit.MINUTES))) {
      process.destroyForcibly();
      throw new AssertionError("still running after 5 minutes:\n" + out() + err());
    }
    return new Result(process.exitValue(), out(), err());
  }

  public String out() {
    return new String(Unchecked.get(() -> Files.readAllBytes(outFile)), UTF_8);
  }

  public String err() {
    return new String(Unchecked.get(() -> Files.readAllBytes(errFile)), UTF_8);
  }
}
