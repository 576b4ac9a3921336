package dev.rolegate.gateway.identity;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.signature.ChunkSignatures;
import dev.rolegate.s3.signature.Claim;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Secret;
import dev.rolegate.s3.signature.Verifier;
import java.time.Instant;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Proves who sent a request. A bad signature is an error, and never falls back to anonymous. */
public record Authenticator(Verifier verifier, Vault vault, BiConsumer<AccessKey, Instant> onUse) {
  /**
   * An authenticated request.
   *
   * @param request as its signer meant it
   * @param caller null if it is anonymous, and so are {@code chunks}
   */
  public record Authenticated(
      RequestHead request, @Nullable Caller caller, @Nullable ChunkSignatures chunks) {}

  /** Authenticates an S3 request by its head. */
  public Authenticated authenticate(RequestHead request, World world, Instant now) {
    Claim claim = Claim.of(request).orElse(null);
    if (claim == null) {
      return new Authenticated(request, null, null);
    }
    Caller caller = claimant(claim, world, now);
    Verifier.Verified verified = verifier.verify(request, claim, secretOf(caller), now);
    onUse.accept(caller.key(), now);
    return new Authenticated(verified.request(), caller, verified.chunks());
  }

  /** Authenticates a request whose signature must cover this body. */
  public Caller authenticate(
      RequestHead request, Claim claim, byte[] body, World world, Instant now) {
    Caller caller = claimant(claim, world, now);
    verifier.verify(request, claim, secretOf(caller), now, List.of(Digests.sha256Hex(body)));
    onUse.accept(caller.key(), now);
    return caller;
  }

  /** Whom the claim names, which is not yet proof. */
  public static Caller claimant(Claim claim, World world, Instant now) {
    return Caller.holding(claim.accessKeyId(), world, now)
        .orElseThrow(
            () ->
                ErrorCode.INVALID_ACCESS_KEY_ID
                    .because(
                        "The access key does not exist here, or is inactive, expired or blocked.")
                    .with("AWSAccessKeyId", claim.accessKeyId()));
  }

  private Secret secretOf(Caller caller) {
    return vault.open(caller.key().sealedSecret(), caller.key().accessKeyId());
  }
}
