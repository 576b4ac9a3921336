package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.s3.signature.Credentials;
import java.time.Instant;
import java.util.Optional;

/** Makes, imports and deletes access keys. */
public record AccessKeys(Vault vault) {
  private static final int MIN_SECRET = 8;
  private static final int MAX_SECRET = 256;

  /** A new key with its secret, which is shown this once. */
  public record Issued(AccessKey key, Credentials credentials, String account) {}

  /**
   * Makes a key.
   *
   * @param project where a user's key creates buckets, if not in {@code default}
   */
  public Issued create(Draft draft, Actor actor, String accountName, Optional<String> project) {
    Account account = holder(actor, accountName);
    Credentials credentials = RandomText.credentials();
    AccessKey key =
        draft.put(newKey(account, projectOf(actor, account, project), credentials, actor.now()));
    return new Issued(key, credentials, actor.nameOf(account));
  }

  /**
   * Brings an existing pair along. The same pair again changes nothing, and a new secret replaces
   * the old.
   */
  public AccessKey importPair(
      Draft draft, Actor actor, String accountName, Optional<String> project, Credentials pair) {
    Account account = holder(actor, accountName);
    int length = pair.secret().reveal().length();
    if (length < MIN_SECRET || length > MAX_SECRET) {
      throw Problem.invalid("a secret has " + MIN_SECRET + " to " + MAX_SECRET + " characters");
    }
    Id projectId = projectOf(actor, account, project);
    AccessKey old = actor.world().accessKey(pair.accessKeyId()).orElse(null);
    if (old == null) {
      return draft.put(newKey(account, projectId, pair, actor.now()));
    }
    if (!old.accountId().equals(account.id())) {
      throw Problem.conflict(
          "the access key id " + pair.accessKeyId() + " belongs to another account");
    }
    boolean same = vault.open(old.sealedSecret(), old.accessKeyId()).isSameAs(pair.secret());
    String sealed = same ? old.sealedSecret() : vault.seal(pair.secret(), old.accessKeyId());
    return draft.put(
        new AccessKey(
            old.id(),
            old.accessKeyId(),
            account.id(),
            project.isPresent() ? projectId : old.projectId(),
            sealed,
            old.active(),
            old.createdAt(),
            old.expiresAt()));
  }

  /** Deletes the key with that id or access key id. */
  public AccessKey delete(Draft draft, Actor actor, String id) {
    World world = actor.world();
    Permission permission = Permission.IAM_ACCESS_KEYS_DELETE;
    Optional<AccessKey> key =
        world
            .find(AccessKey.class, new Id(id))
            .or(() -> world.accessKey(id))
            .filter(found -> actor.may(permission, world.get(Account.class, found.accountId())));
    if (key.isEmpty()) {
      throw actor.may(permission, actor.tenant())
          ? Problem.notFound("the access key " + id + " does not exist")
          : actor.lacks(permission, "the account of the key " + id);
    }
    draft.remove(key.get());
    return key.get();
  }

  AccessKey newKey(Account account, Id projectId, Credentials pair, Instant now) {
    String sealed = vault.seal(pair.secret(), pair.accessKeyId());
    return new AccessKey(
        Id.random("key"), pair.accessKeyId(), account.id(), projectId, sealed, true, now, null);
  }

  /** Whoever makes a key can use it, and so must already have all that it gives. */
  private static Account holder(Actor actor, String accountName) {
    Account account = actor.resolve(Account.class, accountName, Permission.IAM_ACCESS_KEYS_CREATE);
    actor.requireAdminOfReach(account);
    return account;
  }

  private static Id projectOf(Actor actor, Account account, Optional<String> project) {
    if (project.isEmpty() && account instanceof ServiceAccount service) {
      return service.projectId();
    }
    return actor.named(Project.class, Kind.PROJECT.qualify(project.orElse(Project.DEFAULT))).id();
  }
}
