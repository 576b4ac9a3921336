package dev.rolegate.gateway.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Keyring;
import dev.rolegate.s3.signature.Secret;
import java.util.Base64;
import java.util.Optional;

/** Seals sessions into tokens under the master key, and opens them again. Thread-safe. */
public final class SessionTokens {
  /** Starts every token, and names its format. */
  static final String PREFIX = "RGS1";

  /** Leaves room for the other headers of a request. */
  static final int MAX_CHARS = 24 * 1024;

  private static final long MAX_CACHED_BYTES = 32L << 20;
  private static final int BYTES_AN_ENTRY = 1500;
  private static final Base64.Encoder ENCODER = Base64.getUrlEncoder().withoutPadding();

  /**
   * What a token is for. A session token appears in presigned URLs, so it must never pass for a
   * bearer token or for a sign-in to the console.
   */
  enum Use {
    SIGNING,
    BEARER,
    CONSOLE
  }

  record OpenSession(Session session, Keyring keyring, Secret token) {
    /** A generous estimate. A parsed policy takes several times the room of its text. */
    private int bytes() {
      return BYTES_AN_ENTRY
          + token.reveal().length()
          + 4 * session.policies().stream().mapToInt(policy -> policy.document().length()).sum();
    }
  }

  private final SecretCipher cipher;

  /** The sessions in use, by their access key ids. Any other is opened from its token again. */
  private final Cache<String, OpenSession> open =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_CACHED_BYTES)
          .<String, OpenSession>weigher((id, session) -> session.bytes())
          .build();

  public SessionTokens(SecretCipher cipher) {
    this.cipher = cipher;
  }

  String seal(Session session, Secret secret, Use use) {
    String token =
        PREFIX
            + ENCODER.encodeToString(
                cipher.sealToken(
                    SessionFormat.write(session, secret), use + " " + session.accessKeyId()));
    if (token.length() > MAX_CHARS) {
      throw ErrorCode.PACKED_POLICY_TOO_LARGE.because(
          "The session's policies are too large for a token.");
    }
    return token;
  }

  /** The session that the token holds for that access key id. It may have ended. */
  OpenSession open(String accessKeyId, String token) {
    OpenSession known = open.getIfPresent(accessKeyId);
    if (known == null || !known.token().reveal().equals(token)) {
      SessionFormat.Content content = unseal(accessKeyId, token, Use.SIGNING);
      known = new OpenSession(content.session(), new Keyring(content.secret()), new Secret(token));
      open.put(accessKeyId, known);
    }
    return known;
  }

  /** The session in a token that stands alone, and so starts with its access key id. */
  Session openBearer(Secret token, Use use) {
    String[] parts = token.reveal().split("\\.", 2);
    return unseal(parts[0], parts[parts.length - 1], use).session();
  }

  /** The session of a sign-in to the console. It may have ended. */
  public Optional<Session> openSignIn(Secret token) {
    try {
      return Optional.of(openBearer(token, Use.CONSOLE));
    } catch (S3Exception invalid) {
      return Optional.empty();
    }
  }

  SessionFormat.Content unseal(String accessKeyId, String token, Use use) {
    return decode(token)
        .flatMap(bytes -> cipher.openToken(bytes, use + " " + accessKeyId))
        .map(packed -> SessionFormat.read(packed, accessKeyId))
        .orElseThrow(
            () ->
                ErrorCode.INVALID_TOKEN.because(
                    "The token is malformed, or does not belong to this access key."));
  }

  private static Optional<byte[]> decode(String token) {
    try {
      // Base64 can spell the same bytes in several ways, and only ours counts.
      return Optional.of(token)
          .filter(text -> text.startsWith(PREFIX))
          .map(text -> Base64.getUrlDecoder().decode(text.substring(PREFIX.length())))
          .filter(bytes -> token.equals(PREFIX + ENCODER.encodeToString(bytes)));
    } catch (IllegalArgumentException notBase64) {
      return Optional.empty();
    }
  }
}
