package dev.rolegate.gateway.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.ConsoleMarkers;
import dev.rolegate.gateway.proxy.exchange.S3Exchange;
import dev.rolegate.s3.cors.CorsRules;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.RequestHead;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Applies each bucket's CORS rules, and lets the console read the responses to the requests that
 * were presigned for it. Neither grants anything: every request is still authorized.
 */
final class CorsHandler {
  private static final int MAX_CACHED_CHARS = 8 << 20;

  /**
   * Parsed rules, keyed by the document's identity. An entry lives as long as its bucket holds that
   * document.
   */
  private final LoadingCache<String, CorsRules> parsed =
      Caffeine.newBuilder()
          .weakKeys()
          .executor(Runnable::run)
          .maximumWeight(MAX_CACHED_CHARS)
          .<String, CorsRules>weigher((document, rules) -> document.length())
          .build(document -> CorsRules.parse(document.getBytes(UTF_8)));

  private final ConsoleMarkers markers;

  CorsHandler(ConsoleMarkers markers) {
    this.markers = markers;
  }

  /**
   * Adds the CORS headers to the response. Returns true for an allowed preflight, which needs no
   * further handling.
   */
  boolean answers(S3Exchange exchange, RequestHead request, World world) {
    Map<String, String> headers =
        markers.isMarked(request) ? headersForTheConsole(request) : headersFor(request, world);
    if (!headers.isEmpty()) {
      exchange.putHeaders(headers).putErrorHeaders(headers);
    }
    boolean preflight = request.method().equals("OPTIONS");
    if (preflight) {
      checkPreflight(request, headers);
    }
    return preflight;
  }

  /** The marker is for one method. Credentials are never allowed. */
  private static Map<String, String> headersForTheConsole(RequestHead request) {
    Map<String, String> headers = new LinkedHashMap<>();
    headers.put("Access-Control-Allow-Origin", requireNonNull(request.headers().get("origin")));
    if (request.method().equals("OPTIONS")) {
      headers.put(
          "Access-Control-Allow-Methods",
          requireNonNull(request.headers().get("access-control-request-method")));
      headers.put("Access-Control-Allow-Headers", "content-type, if-none-match, range");
    } else {
      headers.put("Access-Control-Expose-Headers", "etag, x-amz-error-code, x-amz-error-message");
    }
    headers.put("Vary", CorsRules.VARY);
    return headers;
  }

  private Map<String, String> headersFor(RequestHead request, World world) {
    String document = world.liveBucket(request.bucket()).map(Bucket::cors).orElse(null);
    if (document == null) {
      return Map.of();
    }
    Map<String, String> headers =
        new LinkedHashMap<>(
            request.headers().has("origin") ? parsed.get(document).allow(request) : Map.of());
    headers.put("Vary", CorsRules.VARY);
    return headers;
  }

  /** Refuses a preflight that the rules do not allow. Browsers never sign one. */
  private static void checkPreflight(RequestHead request, Map<String, String> headers) {
    if (request.headers().size("content-length") > 0
        || request.headers().has("transfer-encoding")) {
      throw ErrorCode.BAD_REQUEST.because("A preflight has no body.");
    }
    if (!request.headers().has("origin")
        || !request.headers().has("access-control-request-method")) {
      throw ErrorCode.BAD_REQUEST.because(
          "A preflight needs the headers Origin and Access-Control-Request-Method.");
    }
    if (!headers.containsKey("Access-Control-Allow-Origin")) {
      throw ErrorCode.ACCESS_FORBIDDEN.because(
          headers.isEmpty()
              ? "CORSResponse: CORS is not enabled for this bucket."
              : "CORSResponse: no rule of the bucket allows this origin, method and headers.");
    }
  }
}
