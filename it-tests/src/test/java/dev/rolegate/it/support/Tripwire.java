package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Stands between a gateway and its store, and halts one chosen request so that the gateway can be
 * killed there.
 */
public final class Tripwire implements AutoCloseable {
  private record Trap(
      Pattern request, boolean afterTheStore, AtomicInteger skip, CompletableFuture<Void> sprung) {}

  private final ServerSocket server =
      Unchecked.get(() -> new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
  private final AtomicReference<Trap> armed = new AtomicReference<>();

  public Tripwire(URI store) {
    Unchecked.inBackground(
        () -> {
          while (true) {
            relay(server.accept(), new Socket(store.getHost(), store.getPort()));
          }
        });
  }

  public URI url() {
    return URI.create("http://127.0.0.1:" + server.getLocalPort());
  }

  /**
   * Runs the step until the gateway sends a matching request line, and kills the gateway.
   *
   * @param afterTheStore whether the store carries the request out first
   * @param skip how many matching requests to let through
   */
  public void killAt(String line, boolean afterTheStore, int skip, Gateway gateway, Runnable step) {
    Trap trap =
        new Trap(
            Pattern.compile("^" + line + " HTTP/1.1"),
            afterTheStore,
            new AtomicInteger(skip),
            new CompletableFuture<>());
    armed.set(trap);
    // The step fails when the gateway dies under it.
    new Thread(new FutureTask<>(step, null)).start();
    Unchecked.run(() -> trap.sprung().get(90, TimeUnit.SECONDS));
    gateway.kill();
  }

  private void relay(Socket gateway, Socket store) {
    AtomicReference<Trap> halting = new AtomicReference<>();
    pump(
        gateway,
        store,
        bytes -> {
          Trap trap = armed.get();
          if (trap == null
              || !trap.request().matcher(bytes).find()
              || trap.skip().getAndDecrement() > 0) {
            return true;
          }
          armed.set(null);
          halting.set(trap);
          return trap.afterTheStore() || !trap.sprung().complete(null);
        });
    pump(
        store,
        gateway,
        bytes -> {
          if (halting.get() == null || bytes.startsWith("HTTP/1.1 100")) {
            return true;
          }
          halting.get().sprung().complete(null);
          return false;
        });
  }

  private static void pump(Socket from, Socket to, Predicate<String> passes) {
    Unchecked.inBackground(
        () -> {
          try (from;
              to) {
            to.setTcpNoDelay(true);
            byte[] buffer = new byte[65_536];
            for (int read = from.getInputStream().read(buffer);
                read > 0;
                read = from.getInputStream().read(buffer)) {
              if (passes.test(new String(buffer, 0, read, ISO_8859_1))) {
                to.getOutputStream().write(buffer, 0, read);
              }
            }
          }
        });
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
