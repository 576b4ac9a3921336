package dev.rolegate.s3.body;

import java.nio.ByteBuffer;

/** The checksum of a body that nobody has stated one for, worked out as the body passes. */
public final class RunningChecksum {
  private final ChecksumAlgorithm algorithm;
  private final RunningDigest digest;

  public RunningChecksum(ChecksumAlgorithm algorithm) {
    this.algorithm = algorithm;
    this.digest = algorithm.start();
  }

  /** Consumes the buffer's remaining bytes. */
  public void update(ByteBuffer bytes) {
    digest.update(bytes);
  }

  public Checksum finish() {
    return new Checksum(algorithm, Base64Digest.of(digest.finish()));
  }
}
