package dev.rolegate.s3.body;

import java.util.Base64;
import java.util.Optional;

/** Digests as headers carry them. */
final class Base64Digest {
  private Base64Digest() {}

  /** The text in canonical base64, if it stands for exactly that many bytes. */
  static Optional<String> canonical(String text, int length) {
    try {
      byte[] bytes = Base64.getDecoder().decode(text.trim());
      return bytes.length == length ? Optional.of(of(bytes)) : Optional.empty();
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  static String of(byte[] digest) {
    return Base64.getEncoder().encodeToString(digest);
  }
}
