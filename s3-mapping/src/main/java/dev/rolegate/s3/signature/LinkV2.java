package dev.rolegate.s3.signature;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.http.RequestHead;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * A presigned link of Signature Version 2, as aws-cli 1 and boto3 make by default. That version
 * signs only some of a request, so any other parameter is dropped, or refused where dropping it
 * would mislead.
 */
public final class LinkV2 {
  private static final Set<String> OF_THE_SIGNATURE =
      Set.of("AWSAccessKeyId", "Expires", "Signature");
  private static final String SIGNED_NAMES =
      "partNumber|uploadId|versionId|response-(cache-control|content-(disposition|encoding|language|type)|expires)";
  private static final Pattern SIGNED = Pattern.compile(SIGNED_NAMES);

  /** Values are signed unescaped, so one could pass for two signed parameters. */
  private static final Pattern HOLDS_ANOTHER =
      Pattern.compile(
          "&("
              + SIGNED_NAMES
              + "|acl|attributes|legal-hold|restore|retention|tagging|uploads)(=|&|$)");

  /** What presigners put into the query of an upload without signing it. */
  private static final Pattern UNSIGNED =
      Pattern.compile("cache-control|content-(disposition|encoding|language|length)|expect|x-id");

  private final RequestHead request;
  private final SortedMap<String, String> parameters = new TreeMap<>();
  private final SortedMap<String, String> headers;

  private LinkV2(RequestHead request) {
    this.request = request;
    this.headers = new TreeMap<>(request.headers().asMap());
    if (!request.query().keySet().containsAll(OF_THE_SIGNATURE)) {
      throw ErrorCode.ACCESS_DENIED.because(
          "Query-string authentication requires the Signature, Expires and AWSAccessKeyId"
              + " parameters");
    }
    request.query().forEach(this::sort);
    if (request.key().isEmpty()
        || !Set.of("GET", "HEAD", "PUT").contains(request.method())
        || (parameters.containsKey("uploadId") && !request.method().equals("PUT"))
        || headers.containsKey("x-amz-copy-source")) {
      throw SignatureV2.refusal("is accepted only in links that download or upload an object");
    }
  }

  /** The request's link, if that is its only signature. */
  public static Optional<LinkV2> of(RequestHead request) {
    return ClaimParser.isLinkV2(request.query())
            && !ClaimParser.isLinkV4(request.query())
            && !request.headers().has("authorization")
        ? Optional.of(new LinkV2(request))
        : Optional.empty();
  }

  public String accessKeyId() {
    return parameter("AWSAccessKeyId");
  }

  /** Returns the request as it was signed: with its headers in place, and without the signature. */
  public RequestHead verify(Secret secret, Instant now) {
    String expires = parameter("Expires");
    if (!expires.matches("[0-9]{1,12}")) {
      throw ErrorCode.ACCESS_DENIED.because("Expires must be a time in seconds since 1970.");
    }
    Instant expiry = Instant.ofEpochSecond(Long.parseLong(expires));
    if (now.isAfter(expiry)) {
      throw ErrorCode.ACCESS_DENIED
          .because("Request has expired")
          .with("Expires", expiry.toString());
    }
    SignatureV2.checkTimeLeft(expiry, now);
    Secret signature = new Secret(parameter("Signature"));
    String usual = stringToSign(request.rawPath());
    if (!SignatureV2.signed(secret, usual, signature)
        && !SignatureV2.signed(
            secret, stringToSign(PercentCoding.encodePath(request.path())), signature)) {
      throw Verifier.mismatch(accessKeyId())
          .with("StringToSign", CanonicalRequest.withoutSecrets(usual));
    }
    return RequestHead.parse(
        request.method(),
        request.rawPath() + "?" + Query.canonical(parameters),
        Headers.of(headers.entrySet()),
        request.hosts());
  }

  private void sort(String name, String value) {
    String lower = name.toLowerCase(Locale.ROOT);
    if (SIGNED.matcher(name).matches() && !HOLDS_ANOTHER.matcher(value).find()) {
      parameters.put(name, value);
    } else if (lower.startsWith("x-amz-")
        || lower.equals("content-type")
        || lower.equals("content-md5")) {
      Headers.hoist(lower, value, headers);
    } else if (!OF_THE_SIGNATURE.contains(name) && !canBeDropped(name, value)) {
      throw SignatureV2.refusal("is not accepted with the parameter " + name);
    }
  }

  /** An upload's condition counts only as a header, so the link must come with that header. */
  private boolean canBeDropped(String name, String value) {
    if (Query.isSubresource(name) || SIGNED.matcher(name).matches()) {
      return false;
    }
    String lower = name.toLowerCase(Locale.ROOT);
    return !request.method().equals("PUT")
        || UNSIGNED.matcher(lower).matches()
        || (lower.startsWith("if-") && value.equals(request.headers().get(lower)));
  }

  private String stringToSign(String path) {
    StringBuilder text = new StringBuilder(request.method()).append('\n');
    text.append(headers.getOrDefault("content-md5", "")).append('\n');
    text.append(headers.getOrDefault("content-type", "")).append('\n');
    text.append(parameter("Expires")).append('\n');
    headers
        .subMap("x-amz-", "x-amz.")
        .forEach((name, value) -> text.append(name).append(':').append(value).append('\n'));
    String bucket = request.hosts().bucket();
    text.append(bucket.isEmpty() ? "" : "/" + bucket).append(path);
    StringJoiner query = new StringJoiner("&", "?", "").setEmptyValue("");
    parameters.forEach((name, value) -> query.add(name + "=" + value));
    return text + new String(query.toString().getBytes(UTF_8), ISO_8859_1);
  }

  private String parameter(String name) {
    return requireNonNull(request.query().get(name));
  }
}
