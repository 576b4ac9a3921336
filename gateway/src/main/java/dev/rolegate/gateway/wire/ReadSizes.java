package dev.rolegate.gateway.wire;

import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import org.jdbi.v3.core.Handle;

/**
 * Chooses the size of a connection's reads. They grow for a fast body, and shrink as the loop gets
 * more connections, because each stalled transfer holds its last buffer. Each connection gets one
 * read per loop iteration, so that none can starve the others.
 */
final class ReadSizes extends DefaultMaxMessagesRecvByteBufAllocator {
  static final int MAX_BYTES = 256 * 1024;

  private static final int MIN_BYTES = 16 * 1024;
  private static final int BYTES_A_LOOP = 32 << 20;

  private final EventLoop loop;

  ReadSizes(EventLoop loop) {
    super(1);
    this.loop = loop;
    maxMessagesPerRead(1);
  }

  @Override
  @SuppressWarnings("deprecation") // Netty's own signature.
  public Handle newHandle() {
    return new MaxMessageHandle() {
      private int next = MIN_BYTES;

      @Override
      public int guess() {
        return next;
      }

      @Override
      public void lastBytesRead(int bytes) {
        super.lastBytesRead(bytes);
        if (bytes > 0) {
          int wanted = bytes < next ? 2 * bytes : 4 * next;
          int share = Math.min(MAX_BYTES, BYTES_A_LOOP / (1 + loop.openConnections.size()));
          next = Math.max(MIN_BYTES, Integer.highestOneBit(Math.min(wanted, share)));
        }
      }
    };
  }
}
