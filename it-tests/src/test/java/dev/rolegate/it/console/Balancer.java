package dev.rolegate.it.console;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Unchecked;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;

/** One origin in front of the replicas' admin ports. The test says which replica it leads to. */
final class Balancer implements AutoCloseable {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ServerSocket server = Unchecked.get(() -> new ServerSocket(0, 50, LOOPBACK));
  private final List<Socket> sockets = new ArrayList<>();
  private int target;

  Balancer(Gateway first) {
    leadTo(first);
    Unchecked.inBackground(
        () -> {
          while (!server.isClosed()) {
            connect(server.accept());
          }
        });
  }

  URI url() {
    return URI.create("http://127.0.0.1:" + server.getLocalPort());
  }

  /** Ends the open connections, so that no later request reaches the former replica. */
  synchronized void leadTo(Gateway replica) {
    target = replica.adminUrl().getPort();
    disconnect();
  }

  private synchronized void connect(Socket client) {
    Socket replica = Unchecked.get(() -> new Socket(LOOPBACK, target));
    sockets.addAll(List.of(client, replica));
    copy(client, replica);
    copy(replica, client);
  }

  private static void copy(Socket from, Socket to) {
    Unchecked.inBackground(
        () -> {
          try (to) {
            to.setTcpNoDelay(true);
            from.getInputStream().transferTo(to.getOutputStream());
          }
        });
  }

  private synchronized void disconnect() {
    sockets.forEach(socket -> Unchecked.run(socket::close));
    sockets.clear();
  }

  @Override
  public void close() {
    Unchecked.run(server::close);
    disconnect();
  }
}
