package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedReader;
import java.io.File;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * One gateway's run in a JVM that earlier gateways have warmed up, seen as a process. Loading and
 * compiling classes is most of what a short-lived gateway costs. Stopping it frees the JVM for the
 * next gateway, and killing it kills the JVM.
 */
final class ReusedJvm extends Process {
  private static final Deque<Process> IDLE = new ConcurrentLinkedDeque<>();

  private final Process jvm;
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private final AtomicBoolean stopping = new AtomicBoolean();

  private ReusedJvm(Process jvm) {
    this.jvm = jvm;
  }

  /** The options must be the same in every call. */
  static Program serve(
      List<String> jvmOptions, List<String> arguments, Map<String, String> variables) {
    Process idle = IDLE.pollFirst();
    ReusedJvm run = new ReusedJvm(idle != null ? idle : launch(jvmOptions, GatewayHost.class));
    Program program = new Program(run, Scratch.file("out", ""), Scratch.file("err", ""));
    send(
        run.jvm,
        Unchecked.get(
            () ->
                new ObjectMapper()
                    .writeValueAsString(
                        new GatewayHost.Order(
                            arguments,
                            variables,
                            program.outFile().toString(),
                            program.errFile().toString()))));
    Unchecked.inBackground(run::awaitEnd);
    return program;
  }

  /** Starts a class of the tests, with the packaged program on its class path. */
  static Process launch(List<String> jvmOptions, Class<?> host) {
    List<String> command = new ArrayList<>(Program.rolegate(jvmOptions, List.of()));
    Path tests =
        Path.of(
            Unchecked.get(() -> host.getProtectionDomain().getCodeSource().getLocation().toURI()));
    command.subList(command.indexOf("-jar"), command.size()).clear();
    command.addAll(List.of("-cp", Program.JAR + File.pathSeparator + tests, host.getName()));
    return Unchecked.get(
        Program.isolated(command, Scratch.folder()).redirectError(ProcessBuilder.Redirect.DISCARD)
            ::start);
  }

  private void awaitEnd() throws InterruptedException {
    try {
      BufferedReader replies = jvm.inputReader(UTF_8);
      // The JVM itself may print warnings here.
      if (replies.lines().anyMatch("stopped"::equals)) {
        IDLE.addFirst(jvm);
      } else {
        jvm.waitFor();
      }
    } catch (UncheckedIOException killed) {
      jvm.waitFor();
    } finally {
      ended.complete(null);
    }
  }

  static void send(Process jvm, String line) {
    Unchecked.run(
        () -> {
          jvm.getOutputStream().write((line + "\n").getBytes(UTF_8));
          jvm.getOutputStream().flush();
        });
  }

  @Override
  public void destroy() {
    if (isAlive() && !stopping.getAndSet(true)) {
      send(jvm, "stop");
    }
  }

  @Override
  public Process destroyForcibly() {
    if (isAlive()) {
      jvm.destroyForcibly();
    }
    return this;
  }

  @Override
  public boolean isAlive() {
    return !ended.isDone();
  }

  @Override
  public int waitFor() {
    ended.join();
    return exitValue();
  }

  @Override
  public int exitValue() {
    if (isAlive()) {
      throw new IllegalThreadStateException();
    }
    return jvm.isAlive() ? 0 : jvm.exitValue();
  }

  @Override
  public long pid() {
    return jvm.pid();
  }

  @Override
  public OutputStream getOutputStream() {
    return OutputStream.nullOutputStream();
  }

  @Override
  public InputStream getInputStream() {
    return InputStream.nullInputStream();
  }

  @Override
  public InputStream getErrorStream() {
    return InputStream.nullInputStream();
  }
}
