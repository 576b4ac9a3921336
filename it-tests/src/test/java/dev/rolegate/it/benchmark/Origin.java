package dev.rolegate.it.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A store that keeps nothing: it serves {@code small} and {@code large} in any bucket, and checks
 * what is put.
 */
final class Origin extends Peer {

  private static final List<ByteBuffer> SMALL = object(Content.SMALL);
  private static final List<ByteBuffer> LARGE = object(Content.LARGE);
  private static final List<ByteBuffer> STORED = answer("200 OK", "");

  /** How many buckets it lists. */
  static volatile int listed;

  Origin(SocketChannel socket, Selector selector) throws IOException {
    super(socket, selector);
  }

  @Override
  void onHead(String head) throws IOException {
    if (head.contains("\nexpect: ")) {
      send(List.of(direct("HTTP/1.1 100 Continue\r\n\r\n")));
    }
  }

  @Override
  void onMessage(String head, long length) throws IOException {
    String line = head.substring(0, head.indexOf(" http/"));
    int size =
        line.endsWith("/small") ? Content.SMALL : line.endsWith("/large") ? Content.LARGE : -1;
    if (line.startsWith("put ")) {
      // S3Proxy frames its uploads, so of those only the length is checked.
      send(
          length == size || head.contains("\nx-amz-decoded-content-length: " + size + "\r")
              ? STORED
              : answer("400 Bad Request", ""));
    } else if (!line.startsWith("get ")) {
      send(answer("501 Not Implemented", ""));
    } else if (size > 0) {
      send(size == Content.SMALL ? SMALL : LARGE);
    } else {
      send(
          answer(
              "200 OK",
              IntStream.range(0, listed)
                  .mapToObj(n -> "<Bucket><Name>bucket" + n + "</Name></Bucket>")
                  .collect(
                      Collectors.joining(
                          "",
                          "<ListAllMyBucketsResult><Buckets>",
                          "</Buckets></ListAllMyBucketsResult>"))));
    }
  }

  @Override
  void onClosed() throws IOException {
    socket.close();
  }

  static ByteBuffer direct(String text) {
    return ByteBuffer.allocateDirect(text.length()).put(text.getBytes(ISO_8859_1)).flip();
  }

  private static List<ByteBuffer> answer(String status, String body) {
    return List.of(direct(head(status, body.length()) + body));
  }

  private static List<ByteBuffer> object(int size) {
    List<ByteBuffer> buffers = new ArrayList<>(List.of(direct(head("200 OK", size))));
    for (int at = 0; at < size; at += Content.MAX_PIECE) {
      buffers.add(Content.piece(at, Math.min(size, Content.MAX_PIECE)));
    }
    return buffers;
  }

  private static String head(String status, int length) {
    return """
    HTTP/1.1 %s
    Content-Length: %d
    Content-Type: application/octet-stream
    Accept-Ranges: bytes
    ETag: "0123456789abcdef0123456789abcdef"
    Last-Modified: Thu, 01 Jan 2026 00:00:00 GMT
    Date: Thu, 01 Jan 2026 00:00:00 GMT
    x-amz-request-id: 0123456789ABCDEF

    """
        .formatted(status, length)
        .replace("\n", "\r\n");
  }
}
