package dev.rolegate.s3.signature;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;

/** The key derived from a secret for one scope. */
final class SigningKey {
  static final String ALGORITHM = "AWS4-HMAC-SHA256";

  private final Scope scope;
  private final String scopeText;

  /** The two padded keys of HMAC (RFC 2104), which the JDK would work out again for each text. */
  private final byte[] inner = new byte[64];

  private final byte[] outer = new byte[64];

  SigningKey(Secret secret, Scope scope) {
    byte[] derived = ("AWS4" + secret.reveal()).getBytes(UTF_8);
    for (String part : List.of(scope.date(), scope.region(), scope.service(), "aws4_request")) {
      derived = Digests.hmac(derived, part.getBytes(UTF_8));
    }
    this.scope = scope;
    this.scopeText = scope.toString();
    byte[] padded = Arrays.copyOf(derived, inner.length);
    for (int i = 0; i < padded.length; i++) {
      inner[i] = (byte) (padded[i] ^ 0x36);
      outer[i] = (byte) (padded[i] ^ 0x5c);
    }
  }

  String scope() {
    return scopeText;
  }

  boolean isFor(Scope other) {
    return scope.equals(other);
  }

  /** The text that a request's signature is the HMAC of. */
  String stringToSign(String timestamp, String canonicalRequest) {
    // One char is one byte, so header bytes are hashed as they were received.
    String hash = Digests.sha256Hex(canonicalRequest.getBytes(ISO_8859_1));
    return ALGORITHM + "\n" + timestamp + "\n" + scopeText + "\n" + hash;
  }

  String sign(String stringToSign) {
    return Digests.hex(Digests.sha256(outer, Digests.sha256(inner, stringToSign.getBytes(UTF_8))));
  }

  /** Compares in constant time. */
  boolean signed(String stringToSign, String signature) {
    return MessageDigest.isEqual(sign(stringToSign).getBytes(UTF_8), signature.getBytes(UTF_8));
  }
}
