package dev.rolegate.s3.body;

import java.nio.ByteBuffer;

/** Computes a checksum as a body streams, for a body that came without one. */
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
