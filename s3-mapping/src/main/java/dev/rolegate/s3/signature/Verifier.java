package dev.rolegate.s3.signature;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.http.RequestHead;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Checks the signatures of one service, in any region. Safe for many threads. */
public final class Verifier {
  public static final String CONTENT_SHA256 = "x-amz-content-sha256";
  public static final String UNSIGNED_PAYLOAD = "UNSIGNED-PAYLOAD";

  /** A request whose head is signed, with the means to check the chunks of its body. */
  public record Verified(RequestHead request, ChunkSignatures chunks) {}

  /** One way in which the client may have written the request when it signed it. */
  private record Reading(RequestHead request, String path, String host, String payloadHash) {}

  private final String service;

  public Verifier(String service) {
    this.service = service;
  }

  /** Verifies an S3 request, which states its own payload hash. */
  public Verified verify(RequestHead request, Claim claim, Keyring keyring, Instant now) {
    String stated = request.headers().get(CONTENT_SHA256);
    if (claim.isPresigned()) {
      String pinned =
          request
              .query()
              .getOrDefault("X-Amz-Content-Sha256", requireNonNullElse(stated, UNSIGNED_PAYLOAD));
      return verify(request, claim, keyring, now, List.of(pinned, UNSIGNED_PAYLOAD));
    }
    if (stated == null) {
      throw ErrorCode.INVALID_REQUEST.because(
          "Missing required header for this request: " + CONTENT_SHA256);
    }
    return verify(request, claim, keyring, now, List.of(stated));
  }

  /** Verifies a request whose signature must cover one of the payload hashes. */
  public Verified verify(
      RequestHead request, Claim claim, Keyring keyring, Instant now, List<String> payloadHashes) {
    String timestamp = Timestamps.format(claim.signedAt());
    checkScope(claim, service);
    claim.checkTime(now);
    checkNothingIsUnsigned(request.headers(), claim);

    SigningKey key = keyring.keyFor(claim.scope());
    Predicate<Reading> signed =
        reading ->
            key.signed(
                key.stringToSign(timestamp, canonical(reading, claim)), claim.signature().reveal());

    String host = request.hosts().signable().get(0);
    Reading usual =
        new Reading(
            LinkHeaders.of(request, claim),
            PercentCoding.encodePath(request.path()),
            host,
            payloadHashes.get(0));
    Reading match =
        signed.test(usual)
            ? usual
            : otherReadings(request, claim, usual, payloadHashes)
                .filter(signed)
                .findFirst()
                .orElseThrow(() -> mismatch(canonical(usual, claim), claim, key, timestamp));
    keyring.keep(key);
    return new Verified(
        match.request(), new ChunkSignatures(key, timestamp, claim.signature().reveal()));
  }

  /**
   * The other ways to read the request, because clients differ in how they escape a path and a
   * space. Each decodes to the request that is then served, so a signature never covers anything
   * other than what its signer meant.
   */
  private Stream<Reading> otherReadings(
      RequestHead request, Claim claim, Reading usual, List<String> payloadHashes) {
    // For every service but S3, most signers encode the path a second time.
    List<String> paths =
        List.of(
            usual.path(),
            request.rawPath(),
            service.equals("s3") ? usual.path() : PercentCoding.encodePath(request.rawPath()));
    Set<Reading> readings = new LinkedHashSet<>();
    for (RequestHead meant :
        Stream.concat(
                Stream.of(usual.request()),
                request.withPlusAsSpace().map(spaced -> LinkHeaders.of(spaced, claim)).stream())
            .toList()) {
      for (String path : paths) {
        for (String host : request.hosts().signable()) {
          payloadHashes.forEach(hash -> readings.add(new Reading(meant, path, host, hash)));
        }
      }
    }
    readings.remove(usual);
    return readings.stream();
  }

  static void checkScope(Claim claim, String service) {
    if (!claim.scope().date().equals(Timestamps.format(claim.signedAt()).substring(0, 8))) {
      throw claim.malformed("the credential's date is not the request's");
    }
    if (!claim.scope().service().equals(service)) {
      throw claim.malformed("the credential's service must be " + service);
    }
  }

  /**
   * Refuses unsigned headers. The gateway's own signature to the store would otherwise cover a
   * header that anyone could add.
   */
  private static void checkNothingIsUnsigned(Headers headers, Claim claim) {
    List<String> unsigned = new ArrayList<>();
    if (!claim.signedHeaders().contains("host")) {
      unsigned.add("host");
    }
    for (String name : headers.asMap().keySet()) {
      if (name.startsWith("x-amz-")
          && !name.equals(CONTENT_SHA256)
          && !claim.signedHeaders().contains(name)) {
        unsigned.add(name);
      }
    }
    if (!unsigned.isEmpty()) {
      throw ErrorCode.ACCESS_DENIED
          .because("There were headers present in the request which were not signed")
          .with("HeadersNotSigned", String.join(", ", unsigned));
    }
  }

  private static String canonical(Reading reading, Claim claim) {
    RequestHead request = reading.request();
    Map<String, String> query = request.query();
    if (claim.isPresigned()) {
      query = new HashMap<>(query);
      query.remove("X-Amz-Signature");
    }
    return CanonicalRequest.of(
        request.method(),
        reading.path(),
        Query.canonical(query),
        claim.signedHeaders(),
        name ->
            name.equals("host")
                ? reading.host()
                : requireNonNullElse(request.headers().get(name), ""),
        reading.payloadHash());
  }

  private static S3Exception mismatch(
      String canonical, Claim claim, SigningKey key, String timestamp) {
    return mismatch(claim.accessKeyId())
        .with("StringToSign", key.stringToSign(timestamp, canonical))
        .with("CanonicalRequest", CanonicalRequest.withoutSecrets(canonical));
  }

  static S3Exception mismatch(String accessKeyId) {
    return ErrorCode.SIGNATURE_DOES_NOT_MATCH
        .because(
            "The request signature we calculated does not match the signature you provided. Check"
                + " your key and signing method.")
        .with("AWSAccessKeyId", accessKeyId);
  }
}
