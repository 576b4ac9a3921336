package dev.rolegate.gateway.manage.accessfile;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.User;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.AccountActions;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.ProjectActions;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.util.function.Supplier;

/**
 * The sections {@code projects}, {@code users}, {@code service_accounts} and {@code access_keys}.
 */
record AccountSections(Draft draft, Actor actor, NamedEntities mentions) {
  Project project(DocumentValue entry) {
    return ensure(
        Project.class,
        "project/" + entry.text(),
        () -> ProjectActions.create(draft, actor, entry.text()));
  }

  /** A bare name leaves a blocked user blocked, so that an old file cannot unblock them. */
  User user(DocumentValue entry) {
    String name =
        (entry.isText() ? entry : entry.allowOnly("name", "blocked").get("name"))
            .text()
            .replaceFirst("^user/", "");
    User user =
        ensure(User.class, "user/" + name, () -> AccountActions.createUser(draft, actor, name));
    if (entry.isText()
        || entry.get("blocked").isAbsent()
        || entry.get("blocked").isTrue() == user.blocked()) {
      return user;
    }
    return AccountActions.setBlocked(draft, actor, user, !user.blocked());
  }

  ServiceAccount serviceAccount(DocumentValue entry) {
    return ensure(
        ServiceAccount.class,
        AccountActions.serviceAccountName(entry.text()),
        () -> AccountActions.createServiceAccount(draft, actor, entry.text()));
  }

  AccessKey accessKey(DocumentValue entry, AccessKeyActions keys) {
    entry.allowOnly(
        "account",
        "access_key_id",
        "project",
        "expires_at",
        "secret_access_key",
        "secret_env",
        "secret_file");
    if (!entry.get("secret_env").isAbsent() || !entry.get("secret_file").isAbsent()) {
      throw entry.invalid(
          "only `rolegate apply` reads secret_env and secret_file: send the secret itself as"
              + " secret_access_key");
    }
    if (entry.get("secret_access_key").isAbsent()) {
      throw entry.invalid("the key needs its secret: add secret_env or secret_file");
    }
    Credentials pair =
        new Credentials(
            entry.get("access_key_id").text(), new Secret(entry.get("secret_access_key").text()));
    AccessKeyActions.Request request =
        new AccessKeyActions.Request(
            entry.get("account").text(),
            entry.get("project").optionalText(),
            entry.get("expires_at").optionalInstant().orElse(null));
    AccessKey key = keys.importPair(draft, actor, request, pair);
    mentions.add(key.accountId());
    boolean lifted =
        !entry.get("expires_at").isAbsent()
            && request.expiresAt() == null
            && key.expiresAt() != null;
    return lifted ? AccessKeyActions.update(draft, actor, key, key.active(), null) : key;
  }

  /**
   * Creates the resource unless it exists. A caller who may not view it cannot tell which happened.
   */
  private <T extends Entity> T ensure(Class<T> type, String name, Supplier<T> create) {
    return mentions.add(
        actor
            .find(name)
            .filter(actor::mayView)
            .filter(type::isInstance)
            .map(type::cast)
            .orElseGet(create));
  }
}
