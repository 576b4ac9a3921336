package dev.rolegate.s3.body;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** CRC-64/NVME, eight bytes a step. The JDK has none, and the AWS SDK's needs a native library. */
final class Crc64Nvme implements RunningDigest {
  static final long REFLECTED_POLYNOMIAL = 0x9a6c9329ac4bc9b5L;

  /** Entry {@code 256 * n + b} is the effect of byte {@code b} with {@code n} bytes after it. */
  private static final long[] TABLE = new long[8 * 256];

  static {
    for (int b = 0; b < 256; b++) {
      long crc = b;
      for (int bit = 1; bit <= 64; bit++) {
        crc = (crc >>> 1) ^ (-(crc & 1) & REFLECTED_POLYNOMIAL);
        if (bit % 8 == 0) {
          TABLE[256 * (bit / 8 - 1) + b] = crc;
        }
      }
    }
  }

  private long state = -1;

  @Override
  public void update(ByteBuffer bytes) {
    ByteBuffer in = bytes.slice().order(ByteOrder.LITTLE_ENDIAN);
    bytes.position(bytes.limit());
    long crc = state;
    while (in.remaining() >= Long.BYTES) {
      long word = crc ^ in.getLong();
      crc = 0;
      for (int n = 0; n < 8; n++) {
        crc ^= TABLE[256 * (7 - n) + (int) ((word >>> (8 * n)) & 0xff)];
      }
    }
    while (in.hasRemaining()) {
      crc = (crc >>> 8) ^ TABLE[(int) ((crc ^ in.get()) & 0xff)];
    }
    state = crc;
  }

  @Override
  public byte[] finish() {
    return RunningDigest.toBytes(~state, Long.BYTES);
  }
}
