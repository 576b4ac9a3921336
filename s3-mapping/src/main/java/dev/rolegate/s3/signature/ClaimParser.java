package dev.rolegate.s3.signature;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** Reads a claim from the {@code Authorization} header or from a presigned query. */
final class ClaimParser {
  private static final long MAX_VALIDITY_SECONDS = Duration.ofDays(7).toSeconds();
  private static final int MAX_REGION_LENGTH = 64;
  private static final int MAX_RECENT_CHARS = 512;
  private static final String SIGV4A = "AWS4-ECDSA-P256-SHA256";

  private static final AtomicReferenceArray<Map.@Nullable Entry<String, List<String>>> RECENT =
      new AtomicReferenceArray<>(61);

  private ClaimParser() {}

  static Optional<Claim> parse(RequestHead request) {
    Map<String, String> query = request.query();
    String header = requireNonNullElse(request.headers().get("authorization"), "");
    boolean linkV4 = isLinkV4(query);
    boolean linkV2 = isLinkV2(query);
    if (header.isEmpty() ? linkV4 && linkV2 : linkV4 || linkV2) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          "The request has two signatures: sign the header or the query, not both.");
    }
    if (linkV2 || header.startsWith("AWS ")) {
      throw SignatureV2.refusal("is not supported here");
    }
    if (header.startsWith(SIGV4A) || SIGV4A.equals(query.get("X-Amz-Algorithm"))) {
      throw ErrorCode.INVALID_REQUEST.because(
          "Signature Version 4A is not supported: set auth_scheme_preference to sigv4 in the"
              + " client.");
    }
    if (linkV4) {
      return Optional.of(fromQuery(query));
    }
    return header.isEmpty() ? Optional.empty() : Optional.of(fromHeader(header, request.headers()));
  }

  static boolean isLinkV4(Map<String, String> query) {
    return query.containsKey("X-Amz-Algorithm")
        || query.containsKey("X-Amz-Credential")
        || query.containsKey("X-Amz-Signature");
  }

  static boolean isLinkV2(Map<String, String> query) {
    return query.containsKey("AWSAccessKeyId") || query.containsKey("Signature");
  }

  private static Claim fromHeader(String authorization, Headers headers) {
    if (!authorization.startsWith(SigningKey.ALGORITHM + " ")) {
      throw ErrorCode.INVALID_ARGUMENT.because("The only Authorization type is AWS4-HMAC-SHA256.");
    }
    String credential = null;
    String names = null;
    String signature = null;
    int fields = 0;
    for (int start = SigningKey.ALGORITHM.length(), end = 0;
        end < authorization.length();
        start = end + 1, fields++) {
      int comma = authorization.indexOf(",", start);
      end = comma < 0 ? authorization.length() : comma;
      while (start < end && authorization.charAt(start) <= ' ') {
        start++;
      }
      credential =
          credential != null ? credential : field(authorization, start, end, "Credential=");
      names = names != null ? names : field(authorization, start, end, "SignedHeaders=");
      signature = signature != null ? signature : field(authorization, start, end, "Signature=");
    }
    if (fields != 3 || credential == null || names == null || signature == null) {
      throw malformed(false, "it takes Credential, SignedHeaders and Signature, once each");
    }
    String date = headers.has("x-amz-date") ? headers.get("x-amz-date") : headers.get("date");
    Instant signedAt =
        Timestamps.parse(requireNonNullElse(date, ""))
            .orElseThrow(
                () ->
                    ErrorCode.ACCESS_DENIED.because(
                        "AWS authentication requires a valid Date or x-amz-date header"));
    return claim(credential, names, signature, signedAt, null);
  }

  private static @Nullable String field(String text, int start, int end, String label) {
    return text.startsWith(label, start)
        ? text.substring(start + label.length(), end).trim()
        : null;
  }

  private static Claim fromQuery(Map<String, String> query) {
    if (!SigningKey.ALGORITHM.equals(query.get("X-Amz-Algorithm"))) {
      throw malformed(true, "X-Amz-Algorithm must be " + SigningKey.ALGORITHM);
    }
    Instant signedAt =
        Timestamps.parse(required(query, "X-Amz-Date"))
            .orElseThrow(
                () -> malformed(true, "X-Amz-Date must have the form yyyyMMdd'T'HHmmss'Z'"));
    String expires = required(query, "X-Amz-Expires");
    // A negative time makes a link that has expired.
    if (!expires.matches("-?[0-9]{1,7}") || Long.parseLong(expires) > MAX_VALIDITY_SECONDS) {
      throw malformed(
          true, "X-Amz-Expires must be 0 to " + MAX_VALIDITY_SECONDS + " seconds (7 days)");
    }
    return claim(
        required(query, "X-Amz-Credential"),
        required(query, "X-Amz-SignedHeaders"),
        required(query, "X-Amz-Signature"),
        signedAt,
        Duration.ofSeconds(Long.parseLong(expires)));
  }

  static Claim claim(
      String credentialText,
      String names,
      String signature,
      Instant signedAt,
      @Nullable Duration validity) {
    boolean presigned = validity != null;
    String[] credential = credentialText.split("/", -1);
    if (credential.length != 5
        || !credential[4].equals("aws4_request")
        || credential[2].length() > MAX_REGION_LENGTH) {
      throw malformed(presigned, "the credential must be KEY/DATE/REGION/SERVICE/aws4_request");
    }

    return new Claim(
        credential[0],
        new Scope(credential[1], credential[2], credential[3]),
        signedAt,
        validity,
        signedHeaders(names, presigned),
        new Secret(signature));
  }

  /** Clients sign the same few lists of headers again and again. */
  private static List<String> signedHeaders(String names, boolean presigned) {
    int slot = names.length() % RECENT.length();
    Map.Entry<String, List<String>> recent = RECENT.get(slot);
    if (recent == null || !recent.getKey().equals(names)) {
      recent = Map.entry(names, List.of(names.toLowerCase(Locale.ROOT).split(";", -1)));
      // A name listed many times would make the canonical request far larger than the request.
      if (new HashSet<>(recent.getValue()).size() != recent.getValue().size()) {
        throw malformed(presigned, "a signed header is listed twice");
      }
      if (names.length() <= MAX_RECENT_CHARS) {
        RECENT.set(slot, recent);
      }
    }
    return recent.getValue();
  }

  private static String required(Map<String, String> fields, String name) {
    String value = fields.get(name);
    if (value == null) {
      throw malformed(true, name + " is missing");
    }
    return value;
  }

  static S3Exception malformed(boolean presigned, String cause) {
    return presigned
        ? ErrorCode.AUTHORIZATION_QUERY_PARAMETERS_ERROR.because(
            "The link is malformed: " + cause + ".")
        : ErrorCode.AUTHORIZATION_HEADER_MALFORMED.because(
            "The Authorization header is malformed: " + cause + ".");
  }
}
