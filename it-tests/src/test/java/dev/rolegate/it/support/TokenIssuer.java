package dev.rolegate.it.support;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;

/**
 * Stands in for a Kubernetes cluster or for GitHub: it signs tokens, and has its public key in a
 * JWKS file.
 */
public final class TokenIssuer {
  /** The provider {@code cluster} of the gateways that the tests share. */
  public static final TokenIssuer CLUSTER = new TokenIssuer();

  private final String name;
  private final String issuer;
  private final Path jwks = Scratch.folder().resolve("cluster.jwks");
  private volatile RSAKey key;

  public TokenIssuer() {
    this("cluster", "https://kubernetes.default.svc");
  }

  public TokenIssuer(String name, String issuer) {
    this.name = name;
    this.issuer = issuer;
    rotate();
  }

  /** Replaces the key, in the file too. */
  public void rotate() {
    key = Unchecked.get(() -> new RSAKeyGenerator(2048).keyIDFromThumbprint(true).generate());
    Unchecked.run(() -> Files.writeString(jwks, new JWKSet(key).toString()));
  }

  /** Its entry as a provider that signs people in, with these further settings. */
  public String entryForPeople(String settings) {
    return entry().replace("audience:", settings + ", client_id:");
  }

  /** Its entry in {@code identity_providers}. */
  public String entry() {
    return name + ": {issuer: '" + issuer + "', audience: rolegate, jwks_file: '" + jwks + "'}";
  }

  /** A configuration file with this provider, and with further entries. */
  public String config(String... more) {
    return Scratch.file(
            "rolegate.yaml",
            "identity_providers: {" + entry() + ", " + String.join(", ", more) + "}")
        .toString();
  }

  public String token(String subject) {
    return token(subject, "rolegate");
  }

  public String token(String subject, String audience) {
    return token(
        subject,
        audience,
        Map.of("ref", "refs/heads/main", "kubernetes.io", Map.of("namespace", "ml")));
  }

  public String token(String subject, String audience, Map<String, ?> claims) {
    JWTClaimsSet.Builder all =
        new JWTClaimsSet.Builder()
            .issuer(issuer)
            .subject(subject)
            .audience(List.of(audience))
            .claim("exp", Instant.now().getEpochSecond() + 1800);
    claims.forEach(all::claim);
    SignedJWT token =
        new SignedJWT(
            new JWSHeader.Builder(JWSAlgorithm.RS256).keyID(key.getKeyID()).build(), all.build());
    Unchecked.run(() -> token.sign(new RSASSASigner(key)));
    return token.serialize();
  }
}
