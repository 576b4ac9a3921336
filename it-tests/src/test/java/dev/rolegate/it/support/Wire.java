package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.net.URI;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** One HTTP/1.1 connection, from either end. */
public final class Wire implements AutoCloseable {
  private final Socket socket;
  private final InputStream in;

  public Wire(URI endpoint) {
    this(
        Unchecked.get(
            () ->
                endpoint.getScheme().equals("https")
                    ? TestCertificate.context()
                        .getSocketFactory()
                        .createSocket(endpoint.getHost(), endpoint.getPort())
                    : new Socket(endpoint.getHost(), endpoint.getPort())));
  }

  public Wire(Socket socket) {
    this.socket = socket;
    Unchecked.run(() -> socket.setSoTimeout(1000 * Unchecked.PATIENCE_SECONDS));
    Unchecked.run(() -> socket.setTcpNoDelay(true));
    this.in = new BufferedInputStream(Unchecked.get(socket::getInputStream));
  }

  public InputStream in() {
    return in;
  }

  public OutputStream out() throws IOException {
    return socket.getOutputStream();
  }

  public void write(byte[] bytes) {
    Unchecked.run(() -> out().write(bytes));
  }

  public void write(String text) {
    write(text.getBytes(ISO_8859_1));
  }

  public RawAnswer read(String method) {
    return Unchecked.get(
        () -> {
          RawAnswer head = readHead();
          boolean bodiless = method.equals("HEAD") || Set.of(100, 204, 304).contains(head.status());
          return bodiless
              ? head
              : new RawAnswer(head.status(), head.headers(), readBody(head.headers()));
        });
  }

  public RawAnswer readHead() throws IOException {
    return new RawAnswer(Integer.parseInt(readLine().substring(9, 12)), readHeaders(), "");
  }

  public String readBody(Map<String, String> headers) throws IOException {
    if (!headers.containsKey("transfer-encoding")) {
      return readExactly(Integer.parseInt(headers.getOrDefault("content-length", "0")));
    }
    StringBuilder body = new StringBuilder();
    for (String chunk = readChunk(); !chunk.isEmpty(); chunk = readChunk()) {
      body.append(chunk);
    }
    return body.toString();
  }

  public String readChunk() throws IOException {
    String chunk = readExactly(Integer.parseInt(readLine(), 16));
    readLine();
    return chunk;
  }

  Map<String, String> readHeaders() throws IOException {
    Map<String, String> headers = new TreeMap<>();
    for (String line = readLine(); !line.isEmpty(); line = readLine()) {
      int colon = line.indexOf(':');
      headers.merge(
          line.substring(0, colon).toLowerCase(Locale.ROOT),
          line.substring(colon + 1).trim(),
          (a, b) -> a + "," + b);
    }
    return headers;
  }

  String readLine() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      if (c < 0) {
        throw new EOFException();
      }
      line.append((char) c);
    }
    return line.substring(0, line.length() - 1);
  }

  private String readExactly(int length) throws IOException {
    byte[] bytes = in.readNBytes(length);
    if (bytes.length < length) {
      throw new EOFException();
    }
    return new String(bytes, ISO_8859_1);
  }

  /** Ends it with a reset. */
  public void reset() {
    Unchecked.run(() -> socket.setSoLinger(true, 0));
    close();
  }

  @Override
  public void close() {
    Unchecked.run(socket::close);
  }
}
