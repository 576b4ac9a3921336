package dev.rolegate.s3.signature;

import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.http.RequestHead;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/**
 * Gives a presigned link of Version 4 the headers that its query states. The signature covers the
 * whole query, so each of these values is the signer's.
 */
final class LinkHeaders {
  private LinkHeaders() {}

  /**
   * Adds each signed header whose value is only in the query. An unsigned {@code Content-Type} is
   * replaced by the query's, because HTTP clients add one by themselves.
   */
  static RequestHead of(RequestHead request, Claim claim) {
    if (!claim.isPresigned()) {
      return request;
    }
    Map<String, String> stated = new HashMap<>();
    request
        .query()
        .forEach(
            (parameter, text) -> {
              String name = parameter.toLowerCase(Locale.ROOT);
              if (claim.signedHeaders().contains(name)
                  ? Query.isHeader(name) && !request.headers().has(name)
                  : name.equals("content-type")) {
                Headers.hoist(name, text, stated);
              }
            });
    if (stated.isEmpty()) {
      return request;
    }
    Map<String, String> headers = new HashMap<>(request.headers().asMap());
    headers.putAll(stated);
    return request.withHeaders(Headers.of(headers.entrySet()));
  }
}
