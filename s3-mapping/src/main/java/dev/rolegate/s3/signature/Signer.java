package dev.rolegate.s3.signature;

import java.time.Instant;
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
