package dev.rolegate.gateway.admin.session;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.SessionIssuer;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.s3.signature.Credentials;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Chooses what the console's S3 requests are signed with. The secret never leaves the gateway. */
public record PresigningCredentials(
    Management management, SecretCipher cipher, SessionIssuer issuer) {

  /**
   * Credentials that have exactly the caller's access.
   *
   * @param sharedUntil when a link that the caller passes on should end; null for a request that
   *     the page sends at once
   */
  public Credentials of(Requester requester, @Nullable Instant sharedUntil) {
    Caller caller = requester.caller();
    AccessKey key = caller.key();
    if (key != null) {
      return new Credentials(key.accessKeyId(), cipher.open(key.sealedSecret(), key.accessKeyId()));
    }
    if (sharedUntil == null) {
      return issuer.signingAs(requireNonNull(caller.session()));
    }
    // A link outlasts the sign-in, so it has a session of its own.
    Actor actor = management.self(requester);
    return issuer
        .issueForLink(actor.caller(), sharedUntil, actor.decider(), requester.origin())
        .credentials();
  }
}
