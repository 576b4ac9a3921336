package dev.rolegate.s3.signature;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** The JDK's digests, without the checked exceptions that their algorithms never raise. */
public final class Digests {
  private static final byte[] HEX = "0123456789abcdef".getBytes(US_ASCII);

  /** Cached, because looking up an algorithm costs more than running it on a request. */
  private static final ThreadLocal<MessageDigest> SHA256 =
      ThreadLocal.withInitial(() -> named("SHA-256"));

  public static final String EMPTY_SHA256 = sha256Hex(new byte[0]);

  private Digests() {}

  public static MessageDigest named(String algorithm) {
    try {
      return MessageDigest.getInstance(algorithm);
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  public static String sha256Hex(byte[] bytes) {
    return hex(SHA256.get().digest(bytes));
  }

  static byte[] sha256(byte[] first, byte[] second) {
    MessageDigest digest = SHA256.get();
    digest.update(first);
    return digest.digest(second);
  }

  public static String hex(byte[] bytes) {
    byte[] text = new byte[2 * bytes.length];
    for (int i = 0; i < bytes.length; i++) {
      text[2 * i] = HEX[(bytes[i] >> 4) & 0xf];
      text[2 * i + 1] = HEX[bytes[i] & 0xf];
    }
    return new String(text, ISO_8859_1);
  }

  public static byte[] hmac(byte[] key, byte[] message) {
    return mac("HmacSHA256", key, message);
  }

  static byte[] mac(String algorithm, byte[] key, byte[] message) {
    try {
      Mac mac = Mac.getInstance(algorithm);
      mac.init(new SecretKeySpec(key, algorithm));
      return mac.doFinal(message);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
