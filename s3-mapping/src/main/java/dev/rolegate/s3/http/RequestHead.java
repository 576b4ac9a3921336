package dev.rolegate.s3.http;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A request's method, target and headers, decoded but not yet trusted. */
public final class RequestHead {
  private final String method;
  private final String rawPath;
  private final String rawQuery;
  private final String path;
  private final Map<String, String> query;
  private final Headers headers;

  private final Hosts hosts;

  private RequestHead(
      String method, String rawPath, String rawQuery, Headers headers, Hosts hosts) {
    this.method = method;
    this.rawPath = rawPath;
    this.rawQuery = rawQuery;
    this.path = PercentCoding.decode(rawPath);
    this.query = Query.parse(rawQuery);
    this.headers = headers;
    this.hosts = hosts;
  }

  /** Parses a path-style request that was signed for its own {@code Host}. */
  public static RequestHead parse(String method, String target, Headers headers) {
    return parse(
        method,
        target,
        headers,
        new Hosts("", List.of(requireNonNullElse(headers.get("host"), ""))));
  }

  public static RequestHead parse(String method, String target, Headers headers, Hosts hosts) {
    if (!target.startsWith("/")) {
      throw ErrorCode.INVALID_URI.because(
          "The request target must be a path, or an http or https URL without a user.");
    }
    String transferEncoding = headers.get("transfer-encoding");
    if (transferEncoding != null && headers.has("content-length")) {
      throw ErrorCode.INVALID_REQUEST.because(
          "Send Content-Length or Transfer-Encoding, not both.");
    }
    if (transferEncoding != null && !transferEncoding.equalsIgnoreCase("chunked")) {
      throw ErrorCode.INVALID_REQUEST.because("The only Transfer-Encoding is chunked.");
    }
    int mark = target.indexOf('?');
    return mark < 0
        ? new RequestHead(method, target, "", headers, hosts)
        : new RequestHead(
            method, target.substring(0, mark), target.substring(mark + 1), headers, hosts);
  }

  /**
   * The request with each {@code +} in its query read as a space, as some clients mean it. Empty if
   * that does not apply.
   */
  public Optional<RequestHead> withPlusAsSpace() {
    return rawQuery.indexOf('+') < 0
        ? Optional.empty()
        : Optional.of(
            new RequestHead(method, rawPath, rawQuery.replace("+", "%20"), headers, hosts));
  }

  public RequestHead withHeaders(Headers others) {
    return new RequestHead(method, rawPath, rawQuery, others, hosts);
  }

  public String method() {
    return method;
  }

  /** The path as it was sent. It serves only to check the signature. */
  public String rawPath() {
    return rawPath;
  }

  public String path() {
    return path;
  }

  public Map<String, String> query() {
    return query;
  }

  public Headers headers() {
    return headers;
  }

  public Hosts hosts() {
    return hosts;
  }

  /** The bucket that the host or else the path names, or the empty string. */
  public String bucket() {
    if (!hosts.bucket().isEmpty()) {
      return hosts.bucket();
    }
    int slash = path.indexOf('/', 1);
    return slash < 0 ? path.substring(1) : path.substring(1, slash);
  }

  /** What follows the bucket, or the empty string. */
  public String key() {
    int slash = hosts.bucket().isEmpty() ? path.indexOf('/', 1) : 0;
    return slash < 0 ? "" : path.substring(slash + 1);
  }
}
