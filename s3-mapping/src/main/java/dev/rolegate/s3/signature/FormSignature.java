package dev.rolegate.s3.signature;

import dev.rolegate.s3.error.ErrorCode;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The signature of a browser form, in either version. It covers the form's policy and nothing else.
 */
public final class FormSignature {
  private static final Duration MAX_AGE = Duration.ofDays(7);
  private static final Set<String> V2_FIELDS = Set.of("awsaccesskeyid", "signature");
  private static final Set<String> V4_FIELDS =
      Set.of("x-amz-algorithm", "x-amz-credential", "x-amz-signature");

  private final Map<String, String> fields;
  private final String policy;

  /** Null in Version 2. */
  private final @Nullable Claim claim;

  private FormSignature(Map<String, String> fields, boolean v2) {
    this.fields = fields;
    this.policy = field("policy");
    this.claim = v2 ? null : claim();
  }

  /**
   * The form's signature, or nothing if it is anonymous.
   *
   * @param fields by lower-case name
   */
  public static Optional<FormSignature> of(Map<String, String> fields, boolean acceptsV2) {
    boolean v2 = V2_FIELDS.stream().anyMatch(fields::containsKey);
    boolean v4 = V4_FIELDS.stream().anyMatch(fields::containsKey);
    if (v2 && v4) {
      throw ErrorCode.INVALID_ARGUMENT.because("The form has fields of both signature versions.");
    }
    if (v2 && !acceptsV2) {
      throw SignatureV2.refusal("is not supported here");
    }
    return v2 || v4 ? Optional.of(new FormSignature(fields, v2)) : Optional.empty();
  }

  public String accessKeyId() {
    return claim == null ? field("awsaccesskeyid") : claim.accessKeyId();
  }

  /** Verifies the signature, and returns the policy, still in base64. */
  public String verify(Secret secret, Instant now) {
    boolean signed;
    if (claim == null) {
      signed = SignatureV2.signed(secret, policy, new Secret(field("signature")));
    } else {
      Verifier.checkScope(claim, "s3");
      claim.checkTime(now);
      signed = new SigningKey(secret, claim.scope()).signed(policy, claim.signature().reveal());
    }
    // A request's string to sign is never JSON in base64, so it cannot pass for a policy.
    if (!signed) {
      throw Verifier.mismatch(accessKeyId());
    }
    return policy;
  }

  /** Refuses a policy that would outlive what its version of signature may. */
  public void checkExpiry(Instant expiry, Instant now) {
    if (claim == null) {
      SignatureV2.checkTimeLeft(expiry, now);
    }
  }

  private Claim claim() {
    String algorithm = field("x-amz-algorithm");
    if (!algorithm.equals(SigningKey.ALGORITHM)) {
      throw ErrorCode.INVALID_REQUEST.because(
          "x-amz-algorithm must be "
              + SigningKey.ALGORITHM
              + ": set auth_scheme_preference to sigv4 in the client.");
    }
    Instant signedAt =
        Timestamps.parse(field("x-amz-date"))
            .orElseThrow(
                () ->
                    ErrorCode.INVALID_ARGUMENT.because(
                        "x-amz-date must have the form yyyyMMdd'T'HHmmss'Z'."));
    return ClaimParser.claim(
        field("x-amz-credential"), "", field("x-amz-signature"), signedAt, MAX_AGE);
  }

  private String field(String name) {
    String value = fields.get(name);
    if (value == null) {
      throw ErrorCode.INVALID_ARGUMENT
          .because("A signed form must have a field named " + name + ", before its file.")
          .with("ArgumentName", name);
    }
    return value;
  }
}
