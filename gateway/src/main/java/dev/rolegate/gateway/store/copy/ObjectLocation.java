package dev.rolegate.gateway.store.copy;

import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.operation.CopySource;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An object's store, bucket, key and version. */
public record ObjectLocation(
    ConnectedStore store, String bucket, String key, @Nullable String versionId) {
  public ObjectLocation {
    checkKey(store, key);
  }

  /**
   * Refuses reserved keys here, because the embedded store reads them itself and so cannot refuse
   * them.
   */
  public static void checkKey(ConnectedStore store, String key) {
    if (key.startsWith(".mpus-") && store.client().store().embedded()) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          "The embedded store reserves the keys .mpus-* for the parts of uploads.");
    }
  }

  public StoreRequest request(
      String method, Map<String, String> parameters, Map<String, String> headers) {
    StoreRequest request =
        new StoreRequest(
            method, PercentCoding.encodePath("/" + bucket + "/" + key), parameters, headers);
    if (versionId != null) {
      request.parameters().put("versionId", versionId);
    }
    return request;
  }

  public String asCopySource() {
    return new CopySource(bucket, key, versionId).toHeader();
  }

  /**
   * Whether {@code other} can copy this object server-side. Ceph RGW decodes the source of a part
   * twice, so for a key with {@code %} or {@code ?} it would read another object than was
   * authorized, or crash.
   */
  public boolean canBeCopiedBy(ConnectedStore other, boolean asPart) {
    return store.equals(other) && !(asPart && key.matches("(?s).*[%?].*"));
  }
}
