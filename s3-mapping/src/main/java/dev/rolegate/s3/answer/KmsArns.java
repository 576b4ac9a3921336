package dev.rolegate.s3.answer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.rolegate.s3.error.ErrorCode;
import java.security.GeneralSecurityException;
import java.util.HexFormat;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/**
 * Hides the account in the ARN of a KMS key. Clients see the account's number encrypted, so that
 * the ARN works when they send it back, also for a key of another account than the store's.
 */
public final class KmsArns {
  public static final String HEADER = "x-amz-server-side-encryption-aws-kms-key-id";

  private static final String START = "(arn:[a-z-]{1,32}:kms:[a-z0-9-]{0,64}:)";
  private static final Pattern PLAIN = Pattern.compile(START + "([0-9]{12}):");
  private static final Pattern HIDDEN = Pattern.compile(START + "rg-([0-9a-f]{32}):");
  private static final String PADDING = "\0\0\0\0";

  private final SecretKeySpec key;

  KmsArns(byte[] key) {
    this.key = new SecretKeySpec(key, "AES");
  }

  /** Cuts an ARN down to the key's own id or alias, which works within the store's account. */
  static String withoutAccount(String arn) {
    return arn.replaceFirst("^" + PLAIN.pattern() + "(key/)?", "");
  }

  /** Hides the account of each ARN in the text. */
  public String forClient(String text) {
    return PLAIN
        .matcher(text)
        .replaceAll(
            arn ->
                "$1rg-"
                    + HexFormat.of()
                        .formatHex(
                            crypt(Cipher.ENCRYPT_MODE, (arn.group(2) + PADDING).getBytes(US_ASCII)))
                    + ":");
  }

  /** Restores each ARN in the text that {@link #forClient} made. */
  public String forStore(String text) {
    return HIDDEN
        .matcher(text)
        .replaceAll(
            arn -> {
              String block =
                  new String(
                      crypt(Cipher.DECRYPT_MODE, HexFormat.of().parseHex(arn.group(2))), US_ASCII);
              if (!block.matches("[0-9]{12}" + PADDING)) {
                throw ErrorCode.INVALID_ARGUMENT.because(
                    "The KMS key's ARN is not one that this gateway has shown.");
              }
              return "$1" + block.substring(0, 12) + ":";
            });
  }

  @SuppressWarnings("InsecureCryptoUsage") // One block, which must always encrypt alike.
  private byte[] crypt(int mode, byte[] block) {
    try {
      Cipher cipher = Cipher.getInstance("AES/ECB/NoPadding");
      cipher.init(mode, key);
      return cipher.doFinal(block);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("The JVM lacks AES", e);
    }
  }
}
