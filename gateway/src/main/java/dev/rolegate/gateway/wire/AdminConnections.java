package dev.rolegate.gateway.wire;

import io.vertx.core.http.HttpConnection;
import java.util.LinkedHashSet;
import java.util.Set;

/** Sets up and counts the connections of the admin port. Use it only on that port's event loop. */
public final class AdminConnections {
  private static final int MAX_CONNECTIONS = 1000;

  /** Ordered by last request, oldest first. At the limit, the first one is closed. */
  private final Set<HttpConnection> open = new LinkedHashSet<>();

  public void noteUse(HttpConnection connection) {
    if (open.remove(connection)) {
      open.add(connection);
    }
  }

  public void setUp(HttpConnection connection) {
    if (open.size() >= MAX_CONNECTIONS) {
      HttpConnection oldest = open.iterator().next();
      open.remove(oldest);
      oldest.close();
    }
    open.add(connection);
    connection.closeHandler(closed -> open.remove(connection));
    // Broken connections are routine, and their messages can quote the request.
    connection.exceptionHandler(failure -> {});
    VertxInternals.copyBodiesToHeap(connection);
  }
}
