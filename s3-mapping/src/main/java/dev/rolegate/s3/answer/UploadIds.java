package dev.rolegate.s3.answer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Location;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.signature.Digests;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Base64;

/**
 * Binds each upload id to its bucket and key, since some stores accept an id under any key. Clients
 * see a MAC and the store's id together, so this needs no state.
 */
public final class UploadIds {
  private static final int MAC_BYTES = 16;

  private final byte[] macKey;

  private final String place;

  public UploadIds(byte[] macKey) {
    this(macKey.clone(), "");
  }

  private UploadIds(byte[] macKey, String place) {
    this.macKey = macKey;
    this.place = place;
  }

  /** Returns ids that are valid only while the bucket is at this location. */
  public UploadIds at(Location location) {
    return new UploadIds(macKey, location.store() + "/" + location.name());
  }

  /** Masks accounts with a key derived from this one, so that all replicas agree. */
  public KmsArns kmsArns() {
    return new KmsArns(Digests.hmac(macKey, "kms-arns".getBytes(UTF_8)));
  }

  public String forClient(Id bucketId, String key, String storeId) {
    byte[] id = storeId.getBytes(UTF_8);
    byte[] mac =
        Digests.hmac(
            macKey, (bucketId + "\0" + place + "\0" + key + "\0" + storeId).getBytes(UTF_8));
    byte[] both = ByteBuffer.allocate(MAC_BYTES + id.length).put(mac, 0, MAC_BYTES).put(id).array();
    // The letter keeps a command line from reading a leading hyphen as an option.
    return "u" + Base64.getUrlEncoder().withoutPadding().encodeToString(both);
  }

  /** The store's id, if the client's was issued for this very key. */
  public String forStore(Id bucketId, String key, String clientId) {
    String storeId = markerForStore(clientId);
    if (storeId.isEmpty()
        || !MessageDigest.isEqual(
            forClient(bucketId, key, storeId).getBytes(UTF_8), clientId.getBytes(UTF_8))) {
      throw ErrorCode.NO_SUCH_UPLOAD.because("The specified upload does not exist for this key.");
    }
    return storeId;
  }

  /** The store's id, unverified, which is enough for a listing's marker. Empty if there is none. */
  public static String markerForStore(String clientId) {
    try {
      byte[] both =
          Base64.getUrlDecoder().decode(clientId.substring(Math.min(1, clientId.length())));
      return both.length > MAC_BYTES
          ? new String(both, MAC_BYTES, both.length - MAC_BYTES, UTF_8)
          : "";
    } catch (IllegalArgumentException e) {
      return "";
    }
  }
}
