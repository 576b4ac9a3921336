package dev.rolegate.s3.body;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.Headers;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A checksum's value, in base64. */
public record Checksum(ChecksumAlgorithm algorithm, String value) {
  private static final Set<String> NOT_VALUES =
      Set.of("x-amz-checksum-algorithm", "x-amz-checksum-mode", "x-amz-checksum-type");

  /** Reads a value that a client sent, into its canonical spelling. */
  public static Checksum parse(ChecksumAlgorithm algorithm, String text) {
    return Base64Digest.canonical(text, algorithm.bytes())
        .map(value -> new Checksum(algorithm, value))
        .orElseThrow(
            () ->
                ErrorCode.INVALID_REQUEST.because(
                    "Value for " + algorithm.header() + " is invalid."));
  }

  /** The checksum header among these, if there is one. Its value is not validated. */
  public static Optional<Checksum> statedIn(Headers headers) {
    Checksum found = null;
    for (Map.Entry<String, String> header : headers.asMap().entrySet()) {
      String name = header.getKey();
      if (name.startsWith("x-amz-checksum-") && !NOT_VALUES.contains(name)) {
        if (found != null) {
          throw ErrorCode.INVALID_REQUEST.because("Send a single x-amz-checksum- header.");
        }
        found = new Checksum(ChecksumAlgorithm.named(name), header.getValue());
      }
    }
    return Optional.ofNullable(found);
  }

  byte[] bytes() {
    return Base64.getDecoder().decode(value);
  }

  /** Throws if the body's actual checksum differs. */
  public void check(Checksum actual) {
    if (!equals(actual)) {
      throw ErrorCode.BAD_DIGEST.because(
          "The " + algorithm + " you specified did not match the calculated checksum.");
    }
  }
}
