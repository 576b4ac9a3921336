package dev.rolegate.it.support;

import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A store that records what reaches it and answers as told, for what real stores cannot be made to
 * do.
 */
public final class ScriptedStore implements AutoCloseable {
  public static final Key KEY = new Key("STOREKEYID", "store-secret-0123456789");

  /** A request's head. The script reads its body from the wire, or leaves it. */
  public record Request(String line, Map<String, String> headers, Wire wire) {
    public String body() throws IOException {
      return wire.readBody(headers);
    }

    /**
     * Sends an object of no practical end, and returns how its connection broke; null if it held.
     */
    public Throwable flood() {
      wire.write("HTTP/1.1 200 OK\r\nContent-Length: 100000000000\r\n\r\n");
      return catchThrowable(
          () -> IntStream.range(0, 1000).forEach(i -> wire.write(new byte[1 << 20])));
    }

    public void answer(int status, String body, String... headerLines) {
      String more =
          Stream.of(headerLines).map(header -> header + "\r\n").collect(Collectors.joining());
      wire.write(
          "HTTP/1.1 "
              + status
              + " X\r\n"
              + more
              + "Content-Length: "
              + body.length()
              + "\r\n\r\n"
              + (line.startsWith("HEAD") ? "" : body));
    }
  }

  /** Answers one request. */
  public interface Script {
    void serve(Request request) throws Exception;
  }

  private final ServerSocket server =
      Unchecked.get(() -> new ServerSocket(0, 50, InetAddress.getLoopbackAddress()));
  private final List<Request> requests = new CopyOnWriteArrayList<>();
  private volatile Script script;
  private volatile boolean withoutLocks;

  public ScriptedStore() {
    reset();
    Unchecked.inBackground(
        () -> {
          while (true) {
            Wire wire = new Wire(server.accept());
            Unchecked.inBackground(
                () -> {
                  try (wire) {
                    while (true) {
                      Request request =
                          new Request(
                              wire.readLine().replace(" HTTP/1.1", ""), wire.readHeaders(), wire);
                      serve(request);
                    }
                  }
                });
          }
        });
  }

  /**
   * Says that no bucket has object lock, which the gateway asks before a copy or a large upload.
   * Those requests are neither recorded nor passed to the script.
   */
  public ScriptedStore withoutLocks() {
    withoutLocks = true;
    return this;
  }

  private void serve(Request request) throws Exception {
    if (withoutLocks && request.line().matches("GET /[^/]+\\?object-lock.*")) {
      request.answer(404, "<Error><Code>ObjectLockConfigurationNotFoundError</Code></Error>");
    } else {
      requests.add(request);
      script.serve(request);
    }
  }

  /** Starts a gateway in front of this store, with the bucket {@code bucket} adopted. */
  public Gateway front(Gateway.Builder builder) {
    Gateway gateway = builder.backend(url(), KEY).start();
    gateway.admin().post("/v1/adopt", "{'names': ['bucket']}").ok();
    reset();
    return gateway;
  }

  public URI url() {
    return URI.create("http://127.0.0.1:" + server.getLocalPort());
  }

  /** Forgets the requests so far, and answers the next ones with the script. */
  public void play(Script next) {
    requests.clear();
    script = next;
  }

  /** Goes back to an empty success for everything. */
  public void reset() {
    play(
        request -> {
          request.body();
          request.answer(200, request.line().startsWith("GET") ? "<Result/>" : "");
        });
  }

  public List<Request> requests() {
    return List.copyOf(requests);
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
