package dev.rolegate.s3.body;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.signature.Digests;
import java.util.HexFormat;

/** The five ways to send a body, as {@code x-amz-content-sha256} names them. */
public enum BodyMode {
  SHA256(""),
  UNSIGNED("UNSIGNED-PAYLOAD"),
  SIGNED_CHUNKS("STREAMING-AWS4-HMAC-SHA256-PAYLOAD"),
  SIGNED_CHUNKS_WITH_TRAILER("STREAMING-AWS4-HMAC-SHA256-PAYLOAD-TRAILER"),
  UNSIGNED_CHUNKS_WITH_TRAILER("STREAMING-UNSIGNED-PAYLOAD-TRAILER");

  private final String token;

  BodyMode(String token) {
    this.token = token;
  }

  static BodyMode of(String contentSha256) {
    if (contentSha256.equals(Digests.EMPTY_SHA256) || isSha256(contentSha256)) {
      return SHA256;
    }
    for (BodyMode mode : values()) {
      if (mode != SHA256 && mode.token.equals(contentSha256)) {
        return mode;
      }
    }
    throw ErrorCode.INVALID_ARGUMENT.because(
        "x-amz-content-sha256 must be a SHA-256 in hex, UNSIGNED-PAYLOAD or a STREAMING-* mode of"
            + " Signature Version 4.");
  }

  public String token() {
    return token;
  }

  boolean isChunked() {
    return this != SHA256 && this != UNSIGNED;
  }

  boolean hasSignedChunks() {
    return this == SIGNED_CHUNKS || this == SIGNED_CHUNKS_WITH_TRAILER;
  }

  boolean hasTrailer() {
    return this == SIGNED_CHUNKS_WITH_TRAILER || this == UNSIGNED_CHUNKS_WITH_TRAILER;
  }

  private static boolean isSha256(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (!HexFormat.isHexDigit(text.charAt(i))) {
        return false;
      }
    }
    return text.length() == 64;
  }
}
