package dev.rolegate.it.benchmark;

import dev.rolegate.it.support.Scratch;
import java.nio.ByteBuffer;

/**
 * The bytes of every object: a random block, repeated. It is small enough to stay in the CPU's
 * cache.
 */
final class Content {
  static final int SMALL = 4096;
  static final int LARGE = 64 << 20;
  static final int MAX_PIECE = 256 * 1024;

  /** A prime, so that a piece in the wrong place does not match. */
  private static final int PERIOD = 262_147;

  private static final ByteBuffer TWICE =
      ByteBuffer.allocateDirect(2 * PERIOD).put(Scratch.bytes(PERIOD)).put(Scratch.bytes(PERIOD));

  private Content() {}

  static ByteBuffer piece(long offset, int length) {
    return TWICE.slice((int) (offset % PERIOD), length);
  }

  static byte[] whole(int length) {
    byte[] bytes = new byte[length];
    for (int at = 0; at < length; at += MAX_PIECE) {
      piece(at, Math.min(MAX_PIECE, length - at)).get(bytes, at, Math.min(MAX_PIECE, length - at));
    }
    return bytes;
  }
}
