package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.gateway.cli.Main;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Map;

/**
 * The main class of the JVMs of {@link ReusedCommands}. For each line of JSON on standard input, it
 * runs one command of the packaged program, and replies with the exit code.
 */
public final class CommandHost {
  static final String EXIT = "exit ";

  private CommandHost() {}

  public static void main(String[] none) throws IOException, ReflectiveOperationException {
    PrintStream replies = System.out;
    BufferedReader orders = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    ObjectMapper json = new ObjectMapper();
    Map<String, String> environment = writableEnvironment();
    for (String line = orders.readLine(); line != null; line = orders.readLine()) {
      GatewayHost.Order order = json.readValue(line, GatewayHost.Order.class);
      environment.clear();
      environment.putAll(order.variables());
      int exit;
      try (PrintStream out = new PrintStream(order.out(), UTF_8);
          PrintStream err = new PrintStream(order.err(), UTF_8)) {
        System.setIn(InputStream.nullInputStream());
        System.setOut(out);
        System.setErr(err);
        try {
          exit = execute(order.arguments().toArray(String[]::new));
        } catch (ReflectiveOperationException e) {
          e.printStackTrace();
          break;
        }
      }
      replies.println(EXIT + exit);
    }
    System.exit(0);
  }

  /** All that {@link Main#main} does, but for ending the JVM. */
  private static int execute(String[] arguments) throws ReflectiveOperationException {
    Method build = Main.class.getDeclaredMethod("commandLine", String.class);
    build.setAccessible(true);
    Object command = build.invoke(null, arguments[0]);
    return (int)
        command.getClass().getMethod("execute", String[].class).invoke(command, (Object) arguments);
  }

  /** The map behind {@link System#getenv}. */
  @SuppressWarnings("unchecked")
  private static Map<String, String> writableEnvironment() throws ReflectiveOperationException {
    Field wrapped = System.getenv().getClass().getDeclaredField("m");
    wrapped.setAccessible(true);
    return (Map<String, String>) wrapped.get(System.getenv());
  }
}
