package dev.rolegate.gateway.identity;

import static java.util.Objects.requireNonNull;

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
import dev.rolegate.s3.signature.Keyring;
import dev.rolegate.s3.signature.LinkV2;
import dev.rolegate.s3.signature.Secret;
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

  private static final String TOKEN = "x-amz-security-token";

  /** A caller whose signature has not been checked yet. The key is null for a session. */
  private record Claimant(Caller caller, Keyring keyring, UnsealedKeys.@Nullable OpenKey key) {}

  private final Verifier verifier;
  private final UnsealedKeys keys;
  private final SessionTokens sessions;
  private final BiConsumer<AccessKey, Instant> onUse;
  private final boolean acceptsV2;

  public Authenticator(
      Verifier verifier,
      SecretCipher cipher,
      SessionTokens sessions,
      BiConsumer<AccessKey, Instant> onUse,
      boolean acceptsV2) {
    this.verifier = verifier;
    this.keys = new UnsealedKeys(cipher);
    this.sessions = sessions;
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
      Claimant claimant = claimant(link.accessKeyId(), tokenIn(request), world, now);
      RequestHead signed = link.verify(claimant.keyring().secret(), now);
      return new Authenticated(signed, proven(claimant, now), null);
    }
    Claim claim = Claim.of(request).orElse(null);
    if (claim == null) {
      return new Authenticated(request, null, null);
    }
    Claimant claimant = claimant(claim.accessKeyId(), tokenIn(request), world, now);
    Verifier.Verified verified = verifier.verify(request, claim, claimant.keyring(), now);
    return new Authenticated(verified.request(), proven(claimant, now), verified.chunks());
  }

  /** Authenticates a request whose signature must cover this body. */
  public Authenticated authenticate(
      RequestHead request, Claim claim, byte[] body, World world, Instant now) {
    Claimant claimant = claimant(claim.accessKeyId(), tokenIn(request), world, now);
    Verifier.Verified verified =
        verifier.verify(request, claim, claimant.keyring(), now, List.of(Digests.sha256Hex(body)));
    return new Authenticated(verified.request(), proven(claimant, now), null);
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
    Claimant claimant = claimant(signature.accessKeyId(), form.fields().get(TOKEN), world, now);
    PostPolicy policy = new PostPolicy(signature.verify(claimant.keyring().secret(), now));
    signature.checkExpiry(policy.expiry(), now);
    return new SignedForm(proven(claimant, now), policy);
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

  /** Authenticates a bearer token of the admin API. */
  public Caller authenticate(Secret bearerToken, World world, Instant now) {
    return holderOf(sessions.openBearer(bearerToken, SessionTokens.Use.BEARER), world, now);
  }

  /** Throws unless the credential that the request names works. Its signature is not checked. */
  public void checkCredential(RequestHead request, Claim claim, World world, Instant now) {
    claimant(claim.accessKeyId(), tokenIn(request), world, now);
  }

  /**
   * Beside a stored key, another system's token is ignored. Clients send whatever AWS_SESSION_TOKEN
   * was left in their environment.
   */
  private Claimant claimant(String accessKeyId, @Nullable String token, World world, Instant now) {
    if (token != null
        && !token.isEmpty()
        && (token.startsWith(SessionTokens.PREFIX) || world.accessKey(accessKeyId).isEmpty())) {
      SessionTokens.OpenSession open = sessions.open(accessKeyId, token);
      return new Claimant(holderOf(open.session(), world, now), open.keyring(), null);
    }
    Caller caller =
        Caller.holding(accessKeyId, world, now)
            .orElseThrow(
                () ->
                    ErrorCode.INVALID_ACCESS_KEY_ID
                        .because(
                            "The access key does not exist here, or is inactive, expired or"
                                + " blocked.")
                        .with("AWSAccessKeyId", accessKeyId));
    UnsealedKeys.OpenKey key = keys.of(requireNonNull(caller.key()));
    return new Claimant(caller, key.keyring, key);
  }

  private static Caller holderOf(Session session, World world, Instant now) {
    return Caller.holding(session, world, now)
        .orElseThrow(
            () ->
                ErrorCode.EXPIRED_TOKEN.because(
                    now.isBefore(session.expiresAt())
                        ? "The session was revoked, or its key, account, membership or trust has"
                            + " ended."
                        : "The session expired at " + session.expiresAt() + "."));
  }

  /** Version 4 links spell the parameter with capitals, and Version 2 links without. */
  private static @Nullable String tokenIn(RequestHead request) {
    String token = request.headers().get(TOKEN);
    return token != null || request.query().isEmpty()
        ? token
        : request.query().getOrDefault("X-Amz-Security-Token", request.query().get(TOKEN));
  }

  /** Reports the use of a key whose signature has passed. */
  private Caller proven(Claimant claimant, Instant now) {
    UnsealedKeys.OpenKey key = claimant.key();
    if (key != null && now.getEpochSecond() - key.reportedAt >= REPORT_SECONDS) {
      key.reportedAt = now.getEpochSecond();
      onUse.accept(requireNonNull(claimant.caller().key()), now);
    }
    return claimant.caller();
  }
}
