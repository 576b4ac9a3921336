package dev.rolegate.gateway.identity.jwt;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.source.ImmutableJWKSet;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.DefaultJOSEObjectTypeVerifier;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.DefaultJWTClaimsVerifier;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import dev.rolegate.authz.model.Id;
import dev.rolegate.s3.signature.Secret;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The one check of a token's signature, issuer, audience and times, for every way in. Nothing in a
 * token's header can add to the given keys.
 *
 * @param audiences the token must have one of them; with a null among them, it may have none
 * @param accountId the account that a refusal is recorded for, if that is known
 */
record TokenCheck(
    JWKSet keys, String issuer, Set<@Nullable String> audiences, @Nullable Id accountId) {
  /** How far the signer's clock may be ahead. An expiry gets no such allowance. */
  static final Duration CLOCK_SKEW = Duration.ofSeconds(30);

  static final JOSEObjectType ACCESS_TOKEN = new JOSEObjectType("at+jwt");

  private static final long MAX_SECONDS = Long.MAX_VALUE / 2000;
  private static final int MAX_SUBJECT_CHARS = 1024;
  private static final Set<JWSAlgorithm> ASYMMETRIC =
      Set.of(
          JWSAlgorithm.RS256,
          JWSAlgorithm.RS384,
          JWSAlgorithm.RS512,
          JWSAlgorithm.PS256,
          JWSAlgorithm.PS384,
          JWSAlgorithm.PS512,
          JWSAlgorithm.ES256,
          JWSAlgorithm.ES384,
          JWSAlgorithm.ES512);

  /** A token that is well-formed. Nothing in it has been verified. */
  record Unverified(SignedJWT token, JWTClaimsSet claims) {
    static Unverified parse(Secret text) {
      try {
        SignedJWT token = SignedJWT.parse(text.reveal());
        if (!ASYMMETRIC.contains(token.getHeader().getAlgorithm())) {
          throw new TokenRefusedException("the token's algorithm is not one of RSA or ECDSA", null);
        }
        JWTClaimsSet claims = token.getJWTClaimsSet();
        Map<String, Object> raw = token.getPayload().toJSONObject();
        // The library's conversion to milliseconds would overflow.
        if (Stream.of("exp", "nbf", "iat")
            .anyMatch(
                name ->
                    raw.get(name) instanceof Number time
                        && Math.abs(time.doubleValue()) > MAX_SECONDS)) {
          throw new TokenRefusedException("a time in the token is out of range", null);
        }
        return new Unverified(token, claims);
      } catch (ParseException | IllegalArgumentException | NullPointerException e) {
        // The library's message can quote the token. It reports a header of "null" as a null
        // pointer.
        throw new TokenRefusedException("the token is not a signed JWT", null);
      }
    }

    String keyId() {
      return requireNonNullElse(token.getHeader().getKeyID(), "");
    }

    @Override
    public String toString() {
      return "a token";
    }
  }

  /** Takes up to a few milliseconds, so do not call it on an event loop. */
  JWTClaimsSet verify(Unverified unverified, Instant now) {
    DefaultJWTClaimsVerifier<SecurityContext> claimsCheck =
        new DefaultJWTClaimsVerifier<>(
            audiences,
            new JWTClaimsSet.Builder().issuer(issuer).build(),
            Set.of("sub", "exp"),
            null) {
          @Override
          @SuppressWarnings("JavaUtilDate") // The library's type.
          protected Date currentTime() {
            return Date.from(now);
          }
        };
    claimsCheck.setMaxClockSkew((int) CLOCK_SKEW.toSeconds());
    DefaultJWTProcessor<SecurityContext> processor = new DefaultJWTProcessor<>();
    processor.setJWSTypeVerifier(
        new DefaultJOSEObjectTypeVerifier<>(JOSEObjectType.JWT, ACCESS_TOKEN, null));
    processor.setJWSKeySelector(
        new JWSVerificationKeySelector<>(ASYMMETRIC, new ImmutableJWKSet<>(keys)));
    processor.setJWTClaimsSetVerifier(claimsCheck);
    JWTClaimsSet claims;
    try {
      claims = processor.process(unverified.token(), null);
    } catch (BadJOSEException | JOSEException e) {
      throw refusal(String.valueOf(e.getMessage()));
    }
    if (claims.getExpirationTime() == null
        || !now.isBefore(claims.getExpirationTime().toInstant())) {
      throw refusal("Expired JWT");
    }
    if (claims.getIssueTime() != null
        && claims.getIssueTime().toInstant().isAfter(now.plus(CLOCK_SKEW))) {
      throw refusal("JWT issued in the future");
    }
    String subject = requireNonNullElse(claims.getSubject(), "");
    if (subject.isEmpty() || subject.length() > MAX_SUBJECT_CHARS) {
      throw refusal("JWT subject must have 1 to " + MAX_SUBJECT_CHARS + " characters");
    }
    return claims;
  }

  TokenRefusedException refusal(String check) {
    return new TokenRefusedException(
        "the token of " + issuer + " failed a check: " + check, accountId);
  }
}
