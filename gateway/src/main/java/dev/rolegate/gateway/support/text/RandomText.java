package dev.rolegate.gateway.support.text;

import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.security.SecureRandom;
import java.util.Base64;

/** Keys and secrets from the system's strong generator. */
public final class RandomText {
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final String UPPER = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
  private static final String MIXED =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

  private RandomText() {}

  /** A key in S3's usual lengths, with nothing that a shell or a URL would need escaped. */
  public static Credentials credentials() {
    return new Credentials("RG" + of(UPPER, 18), new Secret(of(MIXED, 40)));
  }

  /** 32 bytes in base64. */
  public static Secret key() {
    return new Secret(Base64.getEncoder().encodeToString(bytes(32)));
  }

  /** Text that nobody can guess, and that needs no escaping anywhere. */
  public static String token() {
    return of(MIXED, 32);
  }

  /** Letters for a person to copy. They spell no word, and none looks like a digit. */
  public static String consonants(int count) {
    return of("BCDFGHJKLMNPQRSTVWXZ", count);
  }

  public static byte[] bytes(int count) {
    byte[] bytes = new byte[count];
    RANDOM.nextBytes(bytes);
    return bytes;
  }

  private static String of(String alphabet, int length) {
    StringBuilder text = new StringBuilder(length);
    RANDOM.ints(length, 0, alphabet.length()).forEach(i -> text.append(alphabet.charAt(i)));
    return text.toString();
  }
}
