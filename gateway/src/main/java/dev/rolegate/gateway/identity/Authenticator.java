package dev.rolegate.gateway.identity;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.form.Form;
import dev.rolegate.s3.form.PostPolicy;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.signature.ChunkSignatures;
import dev.rolegate.s3.signature.Claim;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.FormSignature;
import dev.rolegate.s3.signature.LinkV2;
import dev.rolegate.s3.signature.Verifier;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Verifies who sent a request. A bad signature is an error, and never falls back to anonymous. */
public final class Authenticator {
  /**
   * A key's use is recorded at most this often, so that many busy keys do not overload the
   * database.
   */
  private static final int REPORT_SECONDS = 60;

  private final Verifier verifier;
  private final UnsealedKeys keys;
  private final BiConsumer<AccessKey, Instant> onUse;
  private final boolean acceptsV2;

  public Authenticator(
      Verifier verifier,
      SecretCipher cipher,
      BiConsumer<AccessKey, Instant> onUse,
      boolean acceptsV2) {
    this.verifier = verifier;
    this.keys = new UnsealedKeys(cipher);
    this.onUse = onUse;
    this.acceptsV2 = acceptsV2;
  }

  /**
   * An authenticated request.
   *
   * @param request as its signer meant it
   * @param caller null if it is anonymous
   * @param chunks null unless it is signed with Version 4
   */
  public record Authenticated(
      RequestHead request, @Nullable Caller caller, @Nullable ChunkSignatures chunks) {}

  /** A form's signer, and the policy that they signed. */
  public record SignedForm(Caller caller, PostPolicy policy) {}

  /** Authenticates an S3 request by its head. */
  public Authenticated authenticate(RequestHead request, World world, Instant now) {
    LinkV2 link = acceptsV2 ? LinkV2.of(request).orElse(null) : null;
    if (link != null) {
      Caller caller = claimant(link.accessKeyId(), world, now);
      UnsealedKeys.OpenKey key = keys.of(caller.key());
      RequestHead signed = link.verify(key.keyring.secret(), now);
      report(caller, key, now);
      return new Authenticated(signed, caller, null);
    }
    Claim claim = Claim.of(request).orElse(null);
    if (claim == null) {
      return new Authenticated(request, null, null);
    }
    Caller caller = claimant(claim.accessKeyId(), world, now);
    UnsealedKeys.OpenKey key = keys.of(caller.key());
    Verifier.Verified verified = verifier.verify(request, claim, key.keyring, now);
    report(caller, key, now);
    return new Authenticated(verified.request(), caller, verified.chunks());
  }

  /** Authenticates a request whose signature must cover this body. */
  public Caller authenticate(
      RequestHead request, Claim claim, byte[] body, World world, Instant now) {
    Caller caller = claimant(claim.accessKeyId(), world, now);
    UnsealedKeys.OpenKey key = keys.of(caller.key());
    verifier.verify(request, claim, key.keyring, now, List.of(Digests.sha256Hex(body)));
    report(caller, key, now);
    return caller;
  }

  /** Authenticates a form by its fields. No rule lets an anonymous caller upload. */
  public SignedForm authenticate(Form form, World world, Instant now) {
    FormSignature signature =
        FormSignature.of(form.fields(), acceptsV2)
            .orElseThrow(
                () ->
                    ErrorCode.ACCESS_DENIED.because(
                        "A form needs a policy and a signature among its fields, before its"
                            + " file."));
    Caller caller = claimant(signature.accessKeyId(), world, now);
    UnsealedKeys.OpenKey key = keys.of(caller.key());
    PostPolicy policy = new PostPolicy(signature.verify(key.keyring.secret(), now));
    signature.checkExpiry(policy.expiry(), now);
    report(caller, key, now);
    return new SignedForm(caller, policy);
  }

  /** The key that a refused request named, if it exists. */
  public static Optional<AccessKey> namedBy(RequestHead request, World world) {
    try {
      return LinkV2.of(request)
          .map(LinkV2::accessKeyId)
          .or(() -> Claim.of(request).map(Claim::accessKeyId))
          .flatMap(world::accessKey);
    } catch (S3Exception malformed) {
      return Optional.empty();
    }
  }

  /** The key that a refused form named, if it exists. */
  public static Optional<AccessKey> namedBy(Form form, World world) {
    try {
      return FormSignature.of(form.fields(), true)
          .map(FormSignature::accessKeyId)
          .flatMap(world::accessKey);
    } catch (S3Exception malformed) {
      return Optional.empty();
    }
  }

  /** The caller that a request claims to be. Its signature has not been checked yet. */
  public static Caller claimant(String accessKeyId, World world, Instant now) {
    return Caller.holding(accessKeyId, world, now)
        .orElseThrow(
            () ->
                ErrorCode.INVALID_ACCESS_KEY_ID
                    .because(
                        "The access key does not exist here, or is inactive, expired or blocked.")
                    .with("AWSAccessKeyId", accessKeyId));
  }

  private void report(Caller caller, UnsealedKeys.OpenKey key, Instant now) {
    if (now.getEpochSecond() - key.reportedAt >= REPORT_SECONDS) {
      key.reportedAt = now.getEpochSecond();
      onUse.accept(caller.key(), now);
    }
  }
}
