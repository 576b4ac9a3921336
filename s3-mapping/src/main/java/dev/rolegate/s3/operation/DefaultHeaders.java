package dev.rolegate.s3.operation;

import java.util.Map;
import java.util.Set;

/**
 * Headers that only ask for the default behavior of a store without their feature. A store with the
 * feature needs to see them, and one without it may refuse them.
 */
public final class DefaultHeaders {
  public static final String BYPASS = HeaderRules.BYPASS;
  public static final Map.Entry<String, String> NO_LEGAL_HOLD =
      Map.entry("x-amz-object-lock-legal-hold", "OFF");
  public static final Map.Entry<String, String> NO_BUCKET_KEY =
      Map.entry("x-amz-server-side-encryption-bucket-key-enabled", "false");

  private DefaultHeaders() {}

  /**
   * Removes one from a request that the store answered with 501, and says whether there was one.
   */
  public static boolean dropOne(Map<String, String> headers) {
    return headers.remove("x-amz-checksum-mode", "ENABLED")
        || headers.keySet().removeAll(Set.of("x-amz-max-parts", "x-amz-part-number-marker"))
        || (!headers.containsKey("x-amz-tagging")
            && headers.remove("x-amz-tagging-directive", "REPLACE"));
  }
}
