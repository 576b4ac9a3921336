package dev.rolegate.s3.signature;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.rolegate.s3.error.ErrorCode;

/** The chain of signatures through one body's chunks and trailer. It starts at the head's. */
public final class ChunkSignatures {
  private final SigningKey key;
  private final String timestamp;
  private String previous;

  ChunkSignatures(SigningKey key, String timestamp, String seed) {
    this.key = key;
    this.timestamp = timestamp;
    this.previous = seed;
  }

  public void checkChunk(byte[] sha256, String signature) {
    check("PAYLOAD", Digests.EMPTY_SHA256 + "\n" + Digests.hex(sha256), signature, "A chunk's");
  }

  /** Checks the trailer, given as its lines {@code name:value}, each with a line feed. */
  public void checkTrailer(String lines, String signature) {
    check("TRAILER", Digests.sha256Hex(lines.getBytes(ISO_8859_1)), signature, "The trailer's");
  }

  private void check(String kind, String hashes, String signature, String whose) {
    String stringToSign =
        SigningKey.ALGORITHM
            + "-"
            + kind
            + "\n"
            + timestamp
            + "\n"
            + key.scope()
            + "\n"
            + previous
            + "\n"
            + hashes;
    if (!key.signed(stringToSign, signature)) {
      throw ErrorCode.SIGNATURE_DOES_NOT_MATCH.because(
          whose + " signature does not match its bytes.");
    }
    previous = signature;
  }
}
