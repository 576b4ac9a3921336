package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.TimeUnit;

/**
 * Runs commands in a JVM that earlier commands have warmed up, each with its own variables and
 * output. Starting a JVM is nearly all that a command costs.
 */
final class ReusedCommands {
  /**
   * These only call the admin API, so they leave nothing in the JVM for the next one to find. The
   * command {@code audit} is left out: it would outrun the events, which are written in the
   * background.
   */
  private static final Set<String> API_CLIENTS =
      Set.of(
          "apply",
          "boundary",
          "bucket",
          "check",
          "export",
          "group",
          "key",
          "permit",
          "project",
          "service-account",
          "session",
          "store",
          "tenant",
          "transfer",
          "trust",
          "user",
          "what-can",
          "who-can",
          "whoami");

  private static final List<String> JVM_OPTIONS =
      List.of(
          "-XX:TieredStopAtLevel=1",
          "-XX:+UseSerialGC",
          "--add-opens=java.base/java.util=ALL-UNNAMED",
          "-Dhttp.keepAlive=false");
  private static final Deque<Process> IDLE = new ConcurrentLinkedDeque<>();

  private ReusedCommands() {}

  static boolean canRun(String... arguments) {
    return arguments.length > 0 && API_CLIENTS.contains(arguments[0]);
  }

  static Program.Result run(Map<String, String> variables, String... arguments) {
    Process idle = IDLE.pollFirst();
    Process jvm = idle != null ? idle : ReusedJvm.launch(JVM_OPTIONS, CommandHost.class);
    Program program = new Program(jvm, Scratch.file("out", ""), Scratch.file("err", ""));
    Map<String, String> all =
        new HashMap<>(Program.isolated(List.of(), Scratch.folder()).environment());
    all.putAll(variables);
    GatewayHost.Order order =
        new GatewayHost.Order(
            List.of(arguments), all, program.outFile().toString(), program.errFile().toString());
    ReusedJvm.send(jvm, Unchecked.get(() -> new ObjectMapper().writeValueAsString(order)));

    CompletableFuture<Optional<String>> reply = new CompletableFuture<>();
    // The JVM itself may print warnings here.
    Unchecked.inBackground(
        () ->
            reply.complete(
                jvm.inputReader(UTF_8)
                    .lines()
                    .filter(line -> line.startsWith(CommandHost.EXIT))
                    .findFirst()));
    Optional<String> exit = reply.completeOnTimeout(Optional.empty(), 5, TimeUnit.MINUTES).join();
    if (exit.isEmpty()) {
      jvm.destroyForcibly();
      throw new AssertionError(
          "crashed, or still running after 5 minutes:\n" + program.out() + program.err());
    }
    IDLE.addFirst(jvm);
    return new Program.Result(
        Integer.parseInt(exit.get().substring(CommandHost.EXIT.length())),
        program.out(),
        program.err());
  }
}
