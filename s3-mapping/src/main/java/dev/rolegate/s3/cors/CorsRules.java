package dev.rolegate.s3.cors;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.xml.Element;
import dev.rolegate.s3.xml.XmlParser;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A bucket's CORS rules. The first that matches a request answers it. */
public record CorsRules(List<CorsRule> rules) {
  /** Every answer about a bucket with rules depends on these, and caches must know it. */
  public static final String VARY =
      "Origin, Access-Control-Request-Headers, Access-Control-Request-Method";

  private static final int MAX_BYTES = 64 * 1024;
  private static final int MAX_RULES = 100;

  /** Checks a client's document, and returns it written afresh. */
  public static String checked(byte[] document) {
    if (document.length > MAX_BYTES) {
      throw ErrorCode.MAX_MESSAGE_LENGTH_EXCEEDED.because(
          "A CORS configuration has at most " + MAX_BYTES + " bytes.");
    }
    List<Element> rules = parse(document).rules.stream().map(CorsRule::toElement).toList();
    return new String(Element.of("CORSConfiguration", rules).toDocument(), UTF_8);
  }

  public static CorsRules parse(byte[] document) {
    Element root = XmlParser.parse(document);
    root.allowOnly(Set.of("CORSRule"));
    if (root.children().isEmpty() || root.children().size() > MAX_RULES) {
      throw ErrorCode.MALFORMED_XML.because(
          "A CORS configuration has 1 to " + MAX_RULES + " rules.");
    }
    return new CorsRules(root.children().stream().map(CorsRule::of).toList());
  }

  /**
   * The CORS headers for the request, or for the one that its preflight announces. Empty if no rule
   * allows it.
   */
  public Map<String, String> allow(RequestHead request) {
    String origin = request.headers().get("origin");
    if (origin == null) {
      return Map.of();
    }
    String method =
        requireNonNullElse(
            request.headers().get("access-control-request-method"), request.method());
    List<String> names =
        Stream.of(
                requireNonNullElse(request.headers().get("access-control-request-headers"), "")
                    .split(",", -1))
            .map(name -> name.trim().toLowerCase(Locale.ROOT))
            .filter(name -> !name.isEmpty())
            .distinct()
            .toList();
    return rules.stream()
        .filter(rule -> rule.allows(origin, method, names))
        .findFirst()
        .map(rule -> rule.headersFor(origin, names))
        .orElse(Map.of());
  }
}
