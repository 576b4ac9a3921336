package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/**
 * Temporary folders and unique names. What the tests start is stopped, and the folders removed,
 * when their JVM ends.
 */
public final class Scratch {
  public static final Path PROJECT =
      Path.of(System.getProperty("project.root", "..")).toAbsolutePath().normalize();

  private static final long PID = ProcessHandle.current().pid();
  private static final String RUN = Long.toString(System.currentTimeMillis(), 36) + PID % 100;
  private static final AtomicInteger NEXT_PORT =
      new AtomicInteger(20_000 + (int) (PID % 100) * 100);
  private static final AtomicInteger COUNTER = new AtomicInteger();
  private static final Path ROOT = Unchecked.get(() -> Files.createTempDirectory("rolegate-it"));

  static {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  ProcessHandle.current()
                      .descendants()
                      .toList()
                      .forEach(
                          process -> {
                            process.destroyForcibly();
                            process.onExit().join();
                          });
                  delete(ROOT);
                }));
  }

  private Scratch() {}

  public static Path folder() {
    return Unchecked.get(() -> Files.createTempDirectory(ROOT, "t"));
  }

  public static Path file(String name, byte[] content) {
    return Unchecked.get(() -> Files.write(folder().resolve(name), content));
  }

  public static Path file(String name, String content) {
    return file(name, content.getBytes(UTF_8));
  }

  /** A name that suits a bucket, and that no other run has used. */
  public static String name() {
    return "it-" + RUN + "-" + COUNTER.incrementAndGet();
  }

  /** The same bytes for the same size. */
  public static byte[] bytes(int size) {
    byte[] bytes = new byte[size];
    new Random(size).nextBytes(bytes);
    return bytes;
  }

  /**
   * From below the range that the system hands out, so that no other process takes it meanwhile.
   */
  public static int freePort() {
    while (true) {
      try (ServerSocket socket =
          new ServerSocket(NEXT_PORT.getAndIncrement(), 1, InetAddress.getLoopbackAddress())) {
        return socket.getLocalPort();
      } catch (IOException taken) {
        // The next one may be free.
      }
    }
  }

  public static List<Path> tree(Path root) {
    List<Path> paths = new ArrayList<>(List.of(root));
    // Unlike Files.walk, this does not fail when a file vanishes under it.
    Stream.of(requireNonNullElse(root.toFile().listFiles(), new File[0]))
        .sorted()
        .forEach(child -> paths.addAll(tree(child.toPath())));
    return paths;
  }

  public static void delete(Path root) {
    tree(root).stream().sorted(Comparator.reverseOrder()).forEach(path -> path.toFile().delete());
  }
}
