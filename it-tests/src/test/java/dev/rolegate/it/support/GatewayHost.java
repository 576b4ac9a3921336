package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.gateway.config.Setting;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.config.Sources;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The main class of a {@link ReusedJvm}. It runs the packaged gateway through its public Java API,
 * one gateway after another. A line of JSON on standard input starts one, and the next line stops
 * it.
 */
public final class GatewayHost {
  /** The arguments and the variables of a command, and the files for its output. */
  record Order(List<String> arguments, Map<String, String> variables, String out, String err) {}

  private static final Duration THREADS_END = Duration.ofSeconds(2);

  private GatewayHost() {}

  public static void main(String[] none) throws IOException, InterruptedException {
    System.setProperty("rolegate.log-level", "TRACE");
    PrintStream replies = System.out;
    BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    ObjectMapper json = new ObjectMapper();
    for (String line = orders.readLine(); line != null; line = orders.readLine()) {
      Order order = json.readValue(line, Order.class);
      System.setOut(new PrintStream(order.out(), UTF_8));
      System.setErr(new PrintStream(order.err(), UTF_8));
      try {
        var gateway =
            new dev.rolegate.gateway.server.Gateway(
                Settings.from(sourcesOf(order)), Clock.systemUTC());
        var endpoints = gateway.start();
        System.out.print(
            "S3: " + endpoints.s3Url() + "\nAdmin API: " + endpoints.adminUrl() + "\n");
        orders.readLine();
        gateway.closeInTime();
      } catch (RuntimeException e) {
        e.printStackTrace();
        break;
      }
      if (!otherThreadsEnd()) {
        break;
      }
      replies.println("stopped");
    }
    System.exit(0);
  }

  /** A thread that is left could disturb the next gateway, so this JVM then ends instead. */
  private static boolean otherThreadsEnd() throws InterruptedException {
    Instant deadline = Instant.now().plus(THREADS_END);
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      // Netty's one global thread ends by itself after an idle second.
      if (!thread.isDaemon()
          && thread != Thread.currentThread()
          && !thread.getName().startsWith("globalEventExecutor")) {
        thread.join(Math.max(1, Duration.between(Instant.now(), deadline).toMillis()));
        if (thread.isAlive()) {
          return false;
        }
      }
    }
    return true;
  }

  private static Sources sourcesOf(Order order) {
    Map<Setting, String> flags = new EnumMap<>(Setting.class);
    Path config = null;
    for (Deque<String> words = new ArrayDeque<>(order.arguments()); !words.isEmpty(); ) {
      String flag = words.remove();
      String value = words.isEmpty() || words.element().startsWith("--") ? "true" : words.remove();
      if (flag.equals("--config")) {
        config = Path.of(value);
      } else {
        flags.merge(
            Stream.of(Setting.values())
                .filter(setting -> setting.flag().equals(flag))
                .findFirst()
                .orElseThrow(),
            value,
            (one, other) -> one + "," + other);
      }
    }
    return new Sources(flags, order.variables(), config);
  }
}
