package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.identity.jwt.PublicKeys;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Uploads, changes and deletes the public keys with which service accounts sign in. */
public final class AuthorizedKeyActions {
  private static final int MAX_AN_ACCOUNT = 100;

  private AuthorizedKeyActions() {}

  /**
   * Whoever uploads a key can use it, so this requires the same rights as creating an access key.
   */
  public static AuthorizedKey upload(
      Draft draft, Actor actor, String accountName, String pem, @Nullable Instant expiresAt) {
    ServiceAccount account =
        TrustActions.account(actor, accountName, Permission.IAM_AUTHORIZED_KEYS_UPLOAD);
    actor.requireAdminOfReach(account);
    SelfServiceKeys.requireOtherCredential(actor);
    String publicKey = PublicKeys.normalize(pem);
    if (withPublicKey(actor, account, publicKey).isPresent()) {
      throw Problem.conflict("the account already has this public key");
    }
    if (actor.world().authorizedKeysOf(account.id()).size() >= MAX_AN_ACCOUNT) {
      throw Problem.conflict(
          "an account has at most " + MAX_AN_ACCOUNT + " authorized keys: delete one first");
    }
    return draft.put(
        new AuthorizedKey(
            Id.random("authorized-key"), account.id(), publicKey, actor.now(), expiresAt));
  }

  public static Optional<AuthorizedKey> find(Actor actor, Account account, String pem) {
    return withPublicKey(actor, account, PublicKeys.normalize(pem));
  }

  private static Optional<AuthorizedKey> withPublicKey(
      Actor actor, Account account, String publicKey) {
    return actor.world().authorizedKeysOf(account.id()).stream()
        .filter(key -> key.publicKey().equals(publicKey))
        .findFirst();
  }

  /** Extending a key's life requires the same rights as uploading one. */
  public static AuthorizedKey setExpiry(
      Draft draft, Actor actor, AuthorizedKey key, @Nullable Instant expiresAt) {
    Account account = actor.world().get(Account.class, key.accountId());
    actor.require(Permission.IAM_AUTHORIZED_KEYS_MODIFY, account);
    if (Expiries.isLater(expiresAt, key.expiresAt())) {
      actor.requireAdminOfReach(account);
    }
    return draft.put(key.until(expiresAt));
  }

  public static AuthorizedKey delete(Draft draft, Actor actor, String id) {
    AuthorizedKey key = key(actor, id, Permission.IAM_AUTHORIZED_KEYS_DELETE);
    draft.remove(key);
    return key;
  }

  public static AuthorizedKey key(Actor actor, String id, Permission permission) {
    return actor.entity(
        actor.world().find(AuthorizedKey.class, new Id(id)),
        AuthorizedKey::accountId,
        permission,
        "the authorized key " + id);
  }
}
