package dev.rolegate.gateway.admin.session;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Credentials;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Chooses what the console's S3 requests are signed with. The secret never leaves the gateway. */
public final class PresigningCredentials {
  private final SecretCipher cipher;

  public PresigningCredentials(SecretCipher cipher) {
    this.cipher = cipher;
  }

  /**
   * Credentials that have exactly the caller's access.
   *
   * @param sharedUntil when a link that the caller passes on should end; null for a request that
   *     the page sends at once
   */
  public Credentials of(Requester requester, @Nullable Instant sharedUntil) {
    AccessKey key = requester.caller().key();
    if (key == null) {
      throw Problem.forbidden("this sign-in has no access key to sign S3 requests with");
    }
    return new Credentials(key.accessKeyId(), cipher.open(key.sealedSecret(), key.accessKeyId()));
  }
}
