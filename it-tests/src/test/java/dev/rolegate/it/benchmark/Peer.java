package dev.rolegate.it.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;

/**
 * One end of a connection in the rig. It reads messages that have a length, and checks each
 * object's bytes.
 */
abstract class Peer {
  private static final ByteBuffer INPUT = ByteBuffer.allocateDirect(Content.MAX_PIECE);
  private static final byte[] SCRATCH = new byte[1024];

  final SocketChannel socket;
  private final SelectionKey key;
  private final Deque<ByteBuffer> output = new ArrayDeque<>();
  private String partial = "";
  private String head;
  private long length;
  private long read;
  private boolean isObject;

  Peer(SocketChannel socket, Selector selector) throws IOException {
    this.socket = socket.setOption(StandardSocketOptions.TCP_NODELAY, true);
    this.key = socket.configureBlocking(false).register(selector, SelectionKey.OP_READ, this);
  }

  /** The head is in lower case. */
  void onHead(String text) throws IOException {}

  abstract void onMessage(String text, long bodyLength) throws IOException;

  abstract void onClosed() throws IOException;

  final void onReady() throws IOException {
    if (key.isWritable()) {
      flush();
    }
    if (!key.isReadable()) {
      return;
    }
    if (socket.read(INPUT.clear()) < 0) {
      onClosed();
      return;
    }
    INPUT.flip();
    while (INPUT.hasRemaining()) {
      if (head == null) {
        readHead();
      }
      if (head != null) {
        readBody();
      }
    }
  }

  final void send(List<ByteBuffer> buffers) throws IOException {
    buffers.forEach(buffer -> output.add(buffer.duplicate()));
    flush();
  }

  private void flush() throws IOException {
    socket.write(output.stream().limit(5).toArray(ByteBuffer[]::new));
    while (!output.isEmpty() && !output.element().hasRemaining()) {
      output.remove();
    }
    key.interestOps(SelectionKey.OP_READ | (output.isEmpty() ? 0 : SelectionKey.OP_WRITE));
  }

  private void readHead() throws IOException {
    int taken = Math.min(SCRATCH.length, INPUT.remaining());
    INPUT.get(SCRATCH, 0, taken);
    partial += new String(SCRATCH, 0, taken, ISO_8859_1);
    int end = partial.indexOf("\r\n\r\n");
    if (end >= 0) {
      INPUT.position(INPUT.position() - (partial.length() - end - 4));
      head = partial.substring(0, end + 2).toLowerCase(Locale.ROOT);
      partial = "";
      int at = head.indexOf("\ncontent-length: ");
      length = at < 0 ? 0 : Long.parseLong(head, at + 17, head.indexOf('\r', at), 10);
      isObject = length == Content.SMALL || length == Content.LARGE;
      read = 0;
      onHead(head);
    }
  }

  private void readBody() throws IOException {
    int taken = (int) Math.min(length - read, INPUT.remaining());
    if (isObject && !INPUT.slice(INPUT.position(), taken).equals(Content.piece(read, taken))) {
      throw new IllegalStateException("wrong bytes at " + read + " of " + head);
    }
    INPUT.position(INPUT.position() + taken);
    read += taken;
    if (read == length) {
      String whole = head;
      head = null;
      onMessage(whole, length);
    }
  }
}
