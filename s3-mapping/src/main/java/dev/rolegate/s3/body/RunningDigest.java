package dev.rolegate.s3.body;

import dev.rolegate.s3.signature.Digests;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;

/** A hash or a CRC in progress. */
interface RunningDigest {
  /** Consumes the buffer's remaining bytes. */
  void update(ByteBuffer bytes);

  /** The result, most significant byte first. */
  byte[] finish();

  static RunningDigest of(String algorithm) {
    MessageDigest digest = Digests.named(algorithm);
    return new RunningDigest() {
      @Override
      public void update(ByteBuffer bytes) {
        digest.update(bytes);
      }

      @Override
      public byte[] finish() {
        return digest.digest();
      }
    };
  }

  static RunningDigest of(java.util.zip.Checksum crc, int length) {
    return new RunningDigest() {
      @Override
      public void update(ByteBuffer bytes) {
        crc.update(bytes);
      }

      @Override
      public byte[] finish() {
        return toBytes(crc.getValue(), length);
      }
    };
  }

  static byte[] toBytes(long crc, int length) {
    return Arrays.copyOfRange(
        ByteBuffer.allocate(Long.BYTES).putLong(crc).array(), Long.BYTES - length, Long.BYTES);
  }
}
