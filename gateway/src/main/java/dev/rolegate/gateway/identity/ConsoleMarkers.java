package dev.rolegate.gateway.identity;

import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.http.RequestHead;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;

/**
 * Marks the requests that the console presigns, so that its page may read their responses without a
 * CORS rule. A marker is sealed for one origin and one request. It grants nothing: the request is
 * authenticated and authorized like any other.
 */
public record ConsoleMarkers(SecretCipher cipher) {
  /** SDKs send this parameter with any operation, so the S3 port ignores it. */
  public static final String PARAMETER = "x-id";

  private static final String PREFIX = "console.";
  private static final int MAX_CHARS = 64;

  /** The value of {@link #PARAMETER}. The path is not encoded. */
  public String seal(String origin, String method, String path, Map<String, String> query) {
    return PREFIX
        + Base64.getUrlEncoder()
            .withoutPadding()
            .encodeToString(cipher.sealToken(new byte[0], ownerOf(origin, method, path, query)));
  }

  /** Whether this is a presigned request, or its preflight, with a marker for its own origin. */
  public boolean isMarked(RequestHead request) {
    String marker = request.query().get(PARAMETER);
    if (marker == null || !marker.startsWith(PREFIX) || marker.length() > MAX_CHARS) {
      return false;
    }
    String origin = request.headers().get("origin");
    String method =
        request.method().equals("OPTIONS")
            ? request.headers().get("access-control-request-method")
            : request.method();
    // A request that has this parameter is never served as an anonymous one.
    if (origin == null || method == null || !request.query().containsKey("X-Amz-Signature")) {
      return false;
    }
    try {
      return cipher
          .openToken(
              Base64.getUrlDecoder().decode(marker.substring(PREFIX.length())),
              ownerOf(origin, method, request.path(), request.query()))
          .isPresent();
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  /** Leaves out the signature's parameters, which are added later and cover the marker. */
  private static String ownerOf(
      String origin, String method, String path, Map<String, String> query) {
    Map<String, String> asked = new HashMap<>(query);
    asked.keySet().removeIf(name -> name.equals(PARAMETER) || name.startsWith("X-Amz-"));
    return String.join(
        "\n",
        "console marker",
        origin,
        method,
        PercentCoding.encodePath(path),
        Query.canonical(asked));
  }
}
