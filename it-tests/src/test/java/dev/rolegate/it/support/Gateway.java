package dev.rolegate.it.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import software.amazon.awssdk.services.s3.S3Client;

/** The packaged program, serving on free ports. */
public final class Gateway implements AutoCloseable {
  private static final List<String> FAULTS = List.of("LEAK", "OutOfMemory", "Unhandled exception");
  private static final List<String> WATCHFUL =
      List.of(
          "-Dio.netty.leakDetection.level=paranoid",
          "-Dio.netty.leakDetection.targetRecords=0",
          "-Xmx256m",
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC");

  private final Program program;
  private final Path dataDir;
  private final Map<String, String> adminEnv = new HashMap<>();

  /** How much of the log is known to hold no fault. A shared gateway's log grows long. */
  private volatile int checkedChars;

  /** Collects what to start with. */
  public static final class Builder {
    private final Map<String, String> variables = new HashMap<>();
    private final List<String> arguments = new ArrayList<>();
    private List<String> jvmOptions = WATCHFUL;
    private Path dataDir = Scratch.folder().resolve("data");
    private List<String> wrapper = List.of();
    private Path jar = Program.JAR;
    private boolean ownProcess;

    public Builder backend(URI endpoint, Key key) {
      return with("--backend", endpoint.toString())
          .variable("ROLEGATE_BACKEND_ACCESS_KEY", key.id())
          .variable("ROLEGATE_BACKEND_SECRET_KEY", key.secret());
    }

    /** Serves HTTPS with the certificate that all clients of the tests trust. */
    public Builder tls() {
      return with(
          "--tls-cert",
          TestCertificate.PEM.toString(),
          "--tls-key",
          TestCertificate.PEM.toString());
    }

    /**
     * Adds the optimizing compiler. It slows the start, but only it uses the CPU's instructions for
     * TLS and digests.
     */
    public Builder forLargeBodies() {
      return jvm(jvmOptions.stream().filter(option -> !option.contains("Tiered")).toList());
    }

    public Builder with(String... more) {
      arguments.addAll(List.of(more));
      return this;
    }

    public Builder variable(String name, String value) {
      variables.put(name, value);
      return this;
    }

    public Builder jvm(List<String> options) {
      jvmOptions = options;
      return this;
    }

    /** Runs another build than today's. */
    public Builder jar(Path build) {
      jar = build;
      return this;
    }

    public Builder dataDir(Path folder) {
      dataDir = folder;
      return this;
    }

    /** A command that runs the rest of its arguments. */
    public Builder under(String... command) {
      wrapper = List.of(command);
      return this;
    }

    /** Runs the {@code serve} command in a new JVM, even where a {@link ReusedJvm} would do. */
    public Builder ownProcess() {
      ownProcess = true;
      return this;
    }

    public Gateway start() {
      return new Gateway(launch(), dataDir);
    }

    /** The one line that a start which must fail prints. */
    public String failure() {
      Program program = ownProcess().launch();
      Unchecked.await(
          "the start to fail",
          () -> !program.process().isAlive() || program.out().contains("ready"));
      program.process().destroy();
      Program.Result result = program.finish();
      assertThat(result.out()).isEmpty();
      assertThat(result.exit()).isNotZero();
      assertThat(result.err()).hasLineCount(1).startsWith("rolegate: ").doesNotContain("Exception");
      return result.err();
    }

    private Program launch() {
      Map<String, String> all =
          new HashMap<>(
              Map.of(
                  "ROLEGATE_DATA_DIR",
                  dataDir.toString(),
                  "ROLEGATE_LISTEN",
                  "127.0.0.1:0",
                  "ROLEGATE_ADMIN_LISTEN",
                  "127.0.0.1:0",
                  "ROLEGATE_LOG_LEVEL",
                  "trace"));
      all.putAll(variables);
      if (canReuseAJvm()) {
        return ReusedJvm.serve(WATCHFUL, arguments, all);
      }
      return Program.start(
          Stream.concat(
                  wrapper.stream(),
                  Program.rolegate(
                      jar,
                      jvmOptions,
                      Stream.concat(Stream.of("serve"), arguments.stream()).toList())
                      .stream())
              .toList(),
          all);
    }

    /** The log level, and the variables that libraries read, are fixed when a JVM starts. */
    private boolean canReuseAJvm() {
      return !ownProcess
          && jvmOptions.equals(WATCHFUL)
          && wrapper.isEmpty()
          && jar.equals(Program.JAR)
          && !arguments.contains("--log-level")
          && variables.keySet().stream()
              .allMatch(name -> name.startsWith("ROLEGATE_") && !name.equals("ROLEGATE_LOG_LEVEL"));
    }
  }

  /** Waits until the program serves. */
  public Gateway(Program program, Path dataDir) {
    this.program = program;
    this.dataDir = dataDir;
    Unchecked.await(
        "the gateway", () -> program.out().contains("Admin API") || !program.process().isAlive());
    assertThat(program.process().isAlive()).as("the gateway started:%n%s", program.err()).isTrue();
    adminEnv.put("AWS_ENDPOINT_URL", program.out().replaceFirst("(?s).*S3: +(\\S+).*", "$1"));
    adminEnv.put("ROLEGATE_URL", program.out().replaceFirst("(?s).*Admin API: +(\\S+).*", "$1"));
    Path file = seenFromInside(dataDir.resolve("admin.env"));
    for (String line :
        Files.exists(file) ? Unchecked.get(() -> Files.readAllLines(file)) : List.<String>of()) {
      adminEnv.put(
          line.substring("export ".length(), line.indexOf('=')),
          line.substring(line.indexOf('=') + 1));
    }
  }

  public static Builder builder() {
    return new Builder();
  }

  /** For a gateway that did not found its database, and so has no admin.env. */
  public Gateway withAdminKey(Key key) {
    adminEnv.putAll(key.variables());
    return this;
  }

  /** The file as the gateway sees it, which may have mounts of its own. */
  public Path seenFromInside(Path file) {
    Path root = Path.of("/proc/" + program.process().pid() + "/root");
    return Files.isDirectory(root) ? Path.of(root + file.toAbsolutePath().toString()) : file;
  }

  public long pid() {
    return program.process().pid();
  }

  /** An unsigned route of the admin port. */
  public RawAnswer unsigned(String path) {
    return new RawRequest(adminUrl(), "GET", path).send();
  }

  /** The sum of the series of that name whose labels hold each of the texts. */
  public double metric(String name, String... labels) {
    List<String> series =
        unsigned("/metrics")
            .ok()
            .body()
            .lines()
            .filter(line -> line.matches("rolegate_" + name + "[{ ].*"))
            .toList();
    assertThat(series).as("the metric " + name).isNotEmpty();
    return series.stream()
        .filter(line -> Stream.of(labels).allMatch(line::contains))
        .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .sum();
  }

  /** Waits until it holds no request, no client's connection and no buffer. */
  public void assertIdle() {
    Unchecked.await("every connection's end", () -> metric("client_connections") == 0);
    assertIdleButForClients();
  }

  /** The SDK's clients keep their connections. */
  public void assertIdleButForClients() {
    Unchecked.await("every request's end", () -> metric("requests_in_progress") == 0);
    Unchecked.await("every buffer's release", () -> metric("memory_bytes", "buffers") == 0);
    assertHealthy();
  }

  public URI url() {
    return URI.create(adminEnv.get("AWS_ENDPOINT_URL"));
  }

  public URI adminUrl() {
    return URI.create(adminEnv.get("ROLEGATE_URL"));
  }

  public Map<String, String> adminEnv() {
    return Map.copyOf(adminEnv);
  }

  public Key adminKey() {
    return new Key(adminEnv.get("AWS_ACCESS_KEY_ID"), adminEnv.get("AWS_SECRET_ACCESS_KEY"));
  }

  public Path dataDir() {
    return dataDir;
  }

  public AdminApi admin() {
    return as(adminKey());
  }

  public AdminApi as(Key key) {
    return new AdminApi(adminUrl(), key);
  }

  public S3Client s3(Key key) {
    return Sdk.sync(url(), key).build();
  }

  /** A request to the S3 port, signed with the admin's key unless told otherwise. */
  public RawRequest raw(String method, String target) {
    return new RawRequest(url(), method, target).key(adminKey());
  }

  /** Runs a command, which finds the admin's key in the data folder. */
  public Program.Result cli(String... arguments) {
    return cli(Map.of(), arguments);
  }

  public Program.Result cli(Map<String, String> variables, String... arguments) {
    return ReusedCommands.canRun(arguments)
        ? ReusedCommands.run(withDataDir(variables), arguments)
        : cliProcess(variables, arguments);
  }

  public Program.Result cliProcess(String... arguments) {
    return cliProcess(Map.of(), arguments);
  }

  /** Runs the command in a new JVM, even where {@link ReusedCommands} would do. */
  public Program.Result cliProcess(Map<String, String> variables, String... arguments) {
    return Program.rolegate(withDataDir(variables), arguments);
  }

  private Map<String, String> withDataDir(Map<String, String> variables) {
    Map<String, String> all = new HashMap<>(variables);
    all.put("ROLEGATE_DATA_DIR", dataDir.toString());
    return all;
  }

  public String log() {
    return program.out() + program.err();
  }

  /** No leaked buffer, no blocked event loop, and no failure that the gateway did not expect. */
  public void assertHealthy() {
    assertThat(program.process().isAlive()).as("the gateway is running").isTrue();
    String log = program.err();
    assertThat(
            log.substring(checkedChars)
                .lines()
                .filter(
                    line -> line.startsWith("\tat ") || FAULTS.stream().anyMatch(line::contains))
                .limit(30))
        .as("faults in the log of %s", dataDir)
        .isEmpty();
    checkedChars = log.lastIndexOf('\n') + 1;
  }

  /** Sends SIGTERM. */
  public void signalStop() {
    assertThat(program.process())
        .as("a gateway in its own process")
        .isNotInstanceOf(ReusedJvm.class);
    program.process().destroy();
  }

  public void awaitExit() {
    program.finish();
  }

  /** Ends it as a crash would. */
  public void kill() {
    program.process().destroyForcibly();
    program.finish();
  }

  @Override
  public void close() {
    try {
      assertHealthy();
    } finally {
      program.process().destroy();
      program.finish();
    }
  }
}
