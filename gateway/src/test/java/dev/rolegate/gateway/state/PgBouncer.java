package dev.rolegate.gateway.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * A real PgBouncer in transaction pooling, started once for all tests. It hands its sessions out in
 * turn and wipes each after every transaction, so nothing can rely on one by luck.
 */
final class PgBouncer {
  private static final String SETTINGS =
      """
      [databases]
      * = host=127.0.0.1 port=%d user=postgres
      [pgbouncer]
      listen_addr = 127.0.0.1
      listen_port = %d
      unix_socket_dir =
      auth_type = any
      pool_mode = transaction
      default_pool_size = 4
      server_idle_timeout = 1
      server_round_robin = 1
      server_reset_query_always = 1
      log_connections = 0
      log_disconnections = 0
      """;
  private static int port;

  private PgBouncer() {}

  /** Skips the test if it is not installed. In CI that is a failure. */
  static synchronized int portFor(int postgresPort) {
    boolean installed =
        Stream.of(System.getenv("PATH").split(File.pathSeparator))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, "pgbouncer")));
    assertThat(installed || !Boolean.getBoolean("rolegate.requireTools"))
        .as("pgbouncer is installed")
        .isTrue();
    assumeTrue(installed, "pgbouncer is not installed");
    try {
      port = port == 0 ? start(postgresPort) : port;
      return port;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static int start(int postgresPort) throws IOException {
    int free;
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      free = socket.getLocalPort();
    }
    Path settings = Path.of("target", "pgbouncer.ini");
    Path log = Path.of("target", "pgbouncer.log");
    Files.writeString(settings, SETTINGS.formatted(postgresPort, free));
    List<String> command = new ArrayList<>(List.of("pgbouncer", settings.toString()));
    if (System.getProperty("user.name").equals("root")) {
      command.add("--user=nobody");
    }
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
    while (process.isAlive() && !Files.readString(log).contains("process up")) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
    assertThat(process.isAlive()).as("pgbouncer started:%n%s", Files.readString(log)).isTrue();
    return free;
  }
}
