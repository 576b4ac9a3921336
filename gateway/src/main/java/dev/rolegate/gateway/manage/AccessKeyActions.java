package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.Durations;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.s3.signature.Credentials;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Creates, imports, changes and deletes access keys. */
public record AccessKeyActions(SecretCipher cipher) {
  private static final int MIN_SECRET = 8;
  private static final int MAX_SECRET = 256;

  /** A new key with its secret, which is shown only once. */
  public record Issued(AccessKey key, Credentials credentials) {}

  /**
   * A request for a key.
   *
   * @param project where a user's key creates buckets, if not in {@code default}
   * @param boundary a checked document; null leaves an existing key's boundary as it is
   */
  public record Request(
      String account,
      Optional<String> project,
      @Nullable Instant expiresAt,
      @Nullable String boundary) {}

  public Issued create(Draft draft, Actor actor, Request request) {
    boolean own = SelfServiceKeys.appliesTo(actor, request.account());
    Account account = own ? actor.account() : holder(actor, request.account());
    Issued issued =
        issue(
            draft,
            account,
            projectOf(actor, account, request.project()),
            actor.now(),
            own ? SelfServiceKeys.expiryOfNew(actor, request.expiresAt()) : request.expiresAt(),
            own);
    bound(draft, issued.key(), request.boundary());
    return issued;
  }

  /**
   * Imports an existing key pair. Importing the same pair again changes nothing, and a new secret
   * replaces the old one.
   */
  public AccessKey importPair(Draft draft, Actor actor, Request request, Credentials pair) {
    return bound(draft, putPair(draft, actor, request, pair), request.boundary());
  }

  private AccessKey putPair(Draft draft, Actor actor, Request request, Credentials pair) {
    Account account = holder(actor, request.account());
    int length = pair.secret().reveal().length();
    if (length < MIN_SECRET || length > MAX_SECRET) {
      throw Problem.invalid(
          "a secret must have " + MIN_SECRET + " to " + MAX_SECRET + " characters");
    }
    Id projectId = projectOf(actor, account, request.project());
    AccessKey old = actor.world().accessKey(pair.accessKeyId()).orElse(null);
    if (old == null) {
      return draft.put(
          newKey(account, projectId, pair, actor.now(), request.expiresAt(), false, false));
    }
    if (!old.accountId().equals(account.id())) {
      throw Problem.conflict(
          "the access key id " + pair.accessKeyId() + " belongs to another account");
    }
    boolean same = cipher.open(old.sealedSecret(), old.accessKeyId()).isSameAs(pair.secret());
    return draft.put(
        new AccessKey(
            old.id(),
            old.accessKeyId(),
            account.id(),
            request.project().isPresent() ? projectId : old.projectId(),
            same ? old.sealedSecret() : cipher.seal(pair.secret(), old.accessKeyId()),
            old.active(),
            old.createdAt(),
            request.expiresAt() != null ? request.expiresAt() : old.expiresAt(),
            old.idGenerated(),
            old.selfService()));
  }

  /**
   * Creates the key's successor, and makes the old key expire after the overlap at the latest. If
   * no expiry is given, the successor gets the same lifetime as the old key, and at least the
   * overlap. It keeps the old key's boundary.
   */
  public Issued rotate(
      Draft draft, Actor actor, String id, Duration overlap, @Nullable Instant expiresAt) {
    AccessKey old = key(actor, id, Permission.IAM_ACCESS_KEYS_MODIFY);
    Instant end = actor.now().plus(overlap);
    draft.put(
        old.with(old.active(), Expiries.isLater(old.expiresAt(), end) ? end : old.expiresAt()));
    Account account = holder(actor, old.accountId().value());
    Instant next =
        expiresAt != null || old.expiresAt() == null
            ? expiresAt
            : Collections.max(
                List.of(
                    end,
                    Durations.writable(
                        actor.now().plus(Duration.between(old.createdAt(), old.expiresAt())))));
    Issued successor = issue(draft, account, old.projectId(), actor.now(), next, old.selfService());
    bound(
        draft,
        successor.key(),
        actor.world().boundaryOf(old.id()).map(Boundary::document).orElse(null));
    return successor;
  }

  /**
   * Changes a key. Reactivating it or extending its life requires the same rights as creating one.
   */
  public static AccessKey update(
      Draft draft, Actor actor, AccessKey key, boolean active, @Nullable Instant expiresAt) {
    Account account = actor.world().get(Account.class, key.accountId());
    actor.require(Permission.IAM_ACCESS_KEYS_MODIFY, account);
    if ((active && !key.active()) || Expiries.isLater(expiresAt, key.expiresAt())) {
      actor.requireAdminOfReach(account);
      SelfServiceKeys.requireOtherCredential(actor);
    }
    return draft.put(key.with(active, expiresAt));
  }

  public static AccessKey delete(Draft draft, Actor actor, String id) {
    AccessKey key = key(actor, id, Permission.IAM_ACCESS_KEYS_DELETE);
    draft.remove(key);
    return key;
  }

  /** The key with that id or access key id, on whose account the caller has the permission. */
  public static AccessKey key(Actor actor, String id, Permission permission) {
    Optional<AccessKey> found =
        actor.world().find(AccessKey.class, new Id(id)).or(() -> actor.world().accessKey(id));
    if ((permission == Permission.IAM_ACCESS_KEYS_VIEW
            || permission == Permission.IAM_ACCESS_KEYS_DELETE)
        && found.filter(key -> SelfServiceKeys.covers(actor, key.accountId())).isPresent()
        && !actor.may(permission, actor.account())) {
      return found.get();
    }
    return actor.entity(found, AccessKey::accountId, permission, "the access key " + id);
  }

  Issued issue(
      Draft draft, Account account, Id projectId, Instant now, @Nullable Instant expiresAt) {
    return issue(draft, account, projectId, now, expiresAt, false);
  }

  private Issued issue(
      Draft draft,
      Account account,
      Id projectId,
      Instant now,
      @Nullable Instant expiresAt,
      boolean selfService) {
    Credentials credentials = RandomText.credentials();
    return new Issued(
        draft.put(newKey(account, projectId, credentials, now, expiresAt, true, selfService)),
        credentials);
  }

  private static AccessKey bound(Draft draft, AccessKey key, @Nullable String boundary) {
    if (boundary != null) {
      BoundaryActions.put(draft, key.id(), boundary);
    }
    return key;
  }

  private AccessKey newKey(
      Account account,
      Id projectId,
      Credentials pair,
      Instant now,
      @Nullable Instant expiresAt,
      boolean generated,
      boolean selfService) {
    String sealed = cipher.seal(pair.secret(), pair.accessKeyId());
    return new AccessKey(
        Id.random("key"),
        pair.accessKeyId(),
        account.id(),
        projectId,
        sealed,
        true,
        now,
        expiresAt,
        generated,
        selfService);
  }

  /**
   * The account for a new key. Whoever creates a key can use it, so the caller must already hold
   * all of that account's rights.
   */
  private static Account holder(Actor actor, String accountName) {
    Account account = actor.resolve(Account.class, accountName, Permission.IAM_ACCESS_KEYS_CREATE);
    actor.requireAdminOfReach(account);
    SelfServiceKeys.requireOtherCredential(actor);
    return account;
  }

  private static Id projectOf(Actor actor, Account account, Optional<String> project) {
    if (project.isPresent()) {
      return actor.view(Project.class, Kind.PROJECT, project.get()).id();
    }
    return account instanceof ServiceAccount service
        ? service.projectId()
        : Founding.of(actor.world(), actor.tenant()).project().id();
  }
}
