package dev.rolegate.it.support;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;

/** Ends TLS on loopback, and passes the bytes on to a plain port. */
public final class TlsFront implements AutoCloseable {
  private final ServerSocket server;

  public TlsFront(URI target) {
    server =
        Unchecked.get(
            () ->
                TestCertificate.context()
                    .getServerSocketFactory()
                    .createServerSocket(0, 50, InetAddress.getLoopbackAddress()));
    Unchecked.inBackground(
        () -> {
          while (true) {
            Socket outer = server.accept();
            Socket inner = new Socket(target.getHost(), target.getPort());
            copy(outer, inner);
            copy(inner, outer);
          }
        });
  }

  public URI url() {
    return URI.create("https://127.0.0.1:" + server.getLocalPort());
  }

  private static void copy(Socket from, Socket to) {
    Unchecked.inBackground(
        () -> {
          try (from;
              to) {
            to.setTcpNoDelay(true);
            from.getInputStream().transferTo(to.getOutputStream());
          }
        });
  }

  @Override
  public void close() throws IOException {
    server.close();
  }
}
