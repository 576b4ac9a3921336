package dev.rolegate.s3.operation;

import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.signature.Verifier;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Presigners move headers into the query. This moves them back, so that they go through the same
 * checks.
 */
final class HoistedHeaders {
  private static final Set<String> OF_THE_SIGNATURE =
      Set.of(
          "x-amz-algorithm",
          "x-amz-credential",
          "x-amz-date",
          "x-amz-expires",
          "x-amz-signedheaders",
          "x-amz-signature",
          "x-amz-security-token");

  private HoistedHeaders() {}

  static Headers merge(RequestHead request) {
    if (request.query().isEmpty() || request.query().keySet().stream().noneMatch(Query::isHeader)) {
      return request.headers();
    }
    Map<String, String> merged = new HashMap<>(request.headers().asMap());
    request
        .query()
        .forEach(
            (parameter, text) -> {
              String name = parameter.toLowerCase(Locale.ROOT);
              if (Query.isHeader(name)
                  && !OF_THE_SIGNATURE.contains(name)
                  && !isPlaceholder(name, text)) {
                Headers.hoist(name, text, merged);
              }
            });
    return Headers.of(merged.entrySet());
  }

  /** SDKs presign before they see the body, and so put the checksum of no bytes into the link. */
  private static boolean isPlaceholder(String name, String value) {
    return (name.equals(Verifier.CONTENT_SHA256) && value.equals(Verifier.UNSIGNED_PAYLOAD))
        || Stream.of(ChecksumAlgorithm.values())
            .anyMatch(
                algorithm ->
                    algorithm.header().equals(name)
                        && algorithm.of(new byte[0]).value().equals(value));
  }
}
