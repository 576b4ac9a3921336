package dev.rolegate.gateway.secret;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.s3.signature.Secret;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.generators.HKDFBytesGenerator;
import org.bouncycastle.crypto.params.HKDFParameters;

/**
 * Seals secrets with AES-256-GCM, under a key derived from the master key. The sealed form is
 * {@code v1:} and, in base64, a 12-byte nonce, the ciphertext and the tag. The secret's owner is
 * the associated data, so a sealed secret does not open in another row.
 */
public final class Vault {
  private static final String VERSION = "v1:";
  private static final int NONCE_BYTES = 12;

  private final SecretKeySpec key;

  public Vault(Secret masterKey) {
    HKDFBytesGenerator hkdf = new HKDFBytesGenerator(new SHA256Digest());
    hkdf.init(
        new HKDFParameters(decode(masterKey), null, "rolegate sealed secrets v1".getBytes(UTF_8)));
    byte[] derived = new byte[32];
    hkdf.generateBytes(derived, 0, derived.length);
    key = new SecretKeySpec(derived, "AES");
  }

  public String seal(Secret secret, String owner) {
    try {
      byte[] nonce = RandomText.bytes(NONCE_BYTES);
      byte[] sealed =
          cipher(Cipher.ENCRYPT_MODE, nonce, owner).doFinal(secret.reveal().getBytes(UTF_8));
      byte[] both = ByteBuffer.allocate(NONCE_BYTES + sealed.length).put(nonce).put(sealed).array();
      return VERSION + Base64.getEncoder().encodeToString(both);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  /**
   * Opens a sealed secret.
   *
   * @throws Problem if it was sealed under another master key or for another owner
   */
  public Secret open(String sealed, String owner) {

    try {
      byte[] both = Base64.getDecoder().decode(sealed.substring(VERSION.length()));
      Cipher cipher = cipher(Cipher.DECRYPT_MODE, Arrays.copyOf(both, NONCE_BYTES), owner);
      return new Secret(
          new String(cipher.doFinal(both, NONCE_BYTES, both.length - NONCE_BYTES), UTF_8));
    } catch (GeneralSecurityException | IllegalArgumentException e) {
      throw new Problem(
          Problem.Type.FAILED,
          "the master key is not the one that this database's secrets were sealed with");
    }
  }

  private Cipher cipher(int mode, byte[] nonce, String owner) throws GeneralSecurityException {
    Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
    cipher.init(mode, key, new GCMParameterSpec(128, nonce));
    cipher.updateAAD(owner.getBytes(UTF_8));
    return cipher;
  }

  private static byte[] decode(Secret masterKey) {
    if (!masterKey.reveal().matches("[A-Za-z0-9+/]{43}=?")) {
      throw Problem.invalid(
          "the master key must be 32 bytes in base64, as `openssl rand -base64 32` prints them");
    }
    return Base64.getDecoder().decode(masterKey.reveal());
  }
}
