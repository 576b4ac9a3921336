package dev.rolegate.s3.body;

import dev.rolegate.s3.error.ErrorCode;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.Locale;
import java.util.zip.CRC32;
import java.util.zip.CRC32C;

/** The five checksums. */
public enum ChecksumAlgorithm {
  CRC32(4),
  CRC32C(4),
  CRC64NVME(8),
  SHA1(20),
  SHA256(32);

  private final int bytes;
  private final String header = "x-amz-checksum-" + name().toLowerCase(Locale.ROOT);

  ChecksumAlgorithm(int bytes) {
    this.bytes = bytes;
  }

  /** The algorithm with that name or that header, in any case. */
  public static ChecksumAlgorithm named(String name) {
    for (ChecksumAlgorithm algorithm : values()) {
      if (algorithm.name().equalsIgnoreCase(name) || algorithm.header.equalsIgnoreCase(name)) {
        return algorithm;
      }
    }
    throw ErrorCode.INVALID_REQUEST.because(
        "The checksum "
            + name
            + " is not supported: use one of "
            + Arrays.toString(values())
            + ".");
  }

  public String header() {
    return header;
  }

  /** Its name in XML documents. */
  public String element() {
    return "Checksum" + name();
  }

  int bytes() {
    return bytes;
  }

  /** The length of a value in base64. */
  int encodedLength() {
    return (bytes + 2) / 3 * 4;
  }

  public Checksum of(byte[] content) {
    RunningDigest digest = start();
    digest.update(ByteBuffer.wrap(content));
    return new Checksum(this, Base64.getEncoder().encodeToString(digest.finish()));
  }

  RunningDigest start() {
    return switch (this) {
      case CRC32 -> RunningDigest.of(new java.util.zip.CRC32(), bytes);
      case CRC32C -> RunningDigest.of(new java.util.zip.CRC32C(), bytes);
      case CRC64NVME -> new Crc64Nvme();
      case SHA1 -> RunningDigest.of("SHA-1");
      case SHA256 -> RunningDigest.of("SHA-256");
    };
  }
}
