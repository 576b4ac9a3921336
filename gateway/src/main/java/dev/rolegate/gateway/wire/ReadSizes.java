package dev.rolegate.gateway.wire;

import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import org.jdbi.v3.core.Handle;

/**
 * Sizes one connection's reads: large for a fast body, and smaller the more connections a loop has,
 * since each stalled transfer keeps its last read. One read a turn lets no connection hold up
 * others.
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
