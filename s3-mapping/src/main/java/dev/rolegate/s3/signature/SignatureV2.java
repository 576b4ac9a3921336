package dev.rolegate.s3.signature;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;

/** What links and forms of Signature Version 2 have in common. */
final class SignatureV2 {
  private static final Duration MAX_LEFT = Duration.ofDays(7);

  private SignatureV2() {}

  static S3Exception refusal(String cause) {
    return ErrorCode.INVALID_REQUEST.because(
        "Signature Version 2 "
            + cause
            + ". Please use AWS4-HMAC-SHA256: set signature_version to s3v4 in the client.");
  }

  /** Such a signature carries no date, so only its remaining lifetime can be limited. */
  static void checkTimeLeft(Instant expiry, Instant now) {
    if (expiry.isAfter(now.plus(MAX_LEFT))) {
      throw refusal("is accepted only with at most 7 days left");
    }
  }

  /** Compares in constant time. One char of the text is one byte. */
  static boolean signed(Secret secret, String text, Secret signature) {
    byte[] mac =
        Digests.mac("HmacSHA1", secret.reveal().getBytes(UTF_8), text.getBytes(ISO_8859_1));
    return new Secret(Base64.getEncoder().encodeToString(mac)).isSameAs(signature);
  }
}
