package dev.rolegate.s3.signature;

import dev.rolegate.s3.http.Query;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Signs our own requests for one region and service. Safe for many threads. */
public final class Signer {

  private final String region;
  private final String service;
  private volatile @Nullable Keyring latest;

  public Signer(String region, String service) {
    this.region = region;
    this.service = service;
  }

  /**
   * Signs a request.
   *
   * @param path the encoded path
   * @param query the canonical query
   * @param headers the headers to sign by lower-case name, {@code host} among them
   * @return those headers, and the ones that the signature adds
   */
  public SortedMap<String, String> sign(
      Credentials credentials,
      String method,
      String path,
      String query,
      Map<String, String> headers,
      String payloadHash,
      Instant now) {
    String timestamp = Timestamps.format(now);
    SortedMap<String, String> signed = new TreeMap<>(headers);
    signed.put("x-amz-date", timestamp);
    signed.put(Verifier.CONTENT_SHA256, payloadHash);
    if (credentials.sessionToken() != null) {
      signed.put("x-amz-security-token", credentials.sessionToken().reveal());
    }
    SigningKey key = keyFor(credentials.secret(), timestamp.substring(0, 8));
    String canonical =
        CanonicalRequest.of(
            method,
            path,
            query,
            signed.keySet(),
            name -> signed.getOrDefault(name, ""),
            payloadHash);
    signed.put(
        "authorization",
        SigningKey.ALGORITHM
            + " Credential="
            + credentials.accessKeyId()
            + "/"
            + key.scope()
            + ", SignedHeaders="
            + String.join(";", signed.keySet())
            + ", Signature="
            + key.sign(key.stringToSign(timestamp, canonical)));
    return signed;
  }

  /**
   * Presigns a request. The signature covers the host and the query, and not the body.
   *
   * @param path the encoded path
   * @return the encoded query, with the parameters that the signature adds
   */
  public String presign(
      Credentials credentials,
      String method,
      String host,
      String path,
      Map<String, String> parameters,
      Instant now,
      Duration validity) {
    String timestamp = Timestamps.format(now);
    SigningKey key = keyFor(credentials.secret(), timestamp.substring(0, 8));
    Map<String, String> signed = new HashMap<>(parameters);
    signed.put("X-Amz-Algorithm", SigningKey.ALGORITHM);
    signed.put("X-Amz-Credential", credentials.accessKeyId() + "/" + key.scope());
    signed.put("X-Amz-Date", timestamp);
    signed.put("X-Amz-Expires", Long.toString(validity.toSeconds()));
    signed.put("X-Amz-SignedHeaders", "host");
    if (credentials.sessionToken() != null) {
      signed.put("X-Amz-Security-Token", credentials.sessionToken().reveal());
    }
    String query = Query.canonical(signed);
    String canonical =
        CanonicalRequest.of(
            method, path, query, List.of("host"), name -> host, Verifier.UNSIGNED_PAYLOAD);
    return query + "&X-Amz-Signature=" + key.sign(key.stringToSign(timestamp, canonical));
  }

  private SigningKey keyFor(Secret secret, String date) {
    Keyring keyring = latest;
    if (keyring == null || !keyring.secret().equals(secret)) {
      keyring = new Keyring(secret);
      latest = keyring;
    }
    SigningKey key = keyring.keyFor(new Scope(date, region, service));
    keyring.keep(key);
    return key;
  }
}
