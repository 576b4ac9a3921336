package dev.rolegate.gateway.manage.accessfile;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.AccountActions;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.BoundaryActions;
import dev.rolegate.gateway.manage.ProjectActions;
import dev.rolegate.gateway.manage.TenantActions;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.support.text.Durations;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The sections {@code projects}, {@code users}, {@code service_accounts} and {@code access_keys},
 * and {@code self_service_keys}.
 */
record AccountSections(Draft draft, Actor actor, NamedEntities mentions) {
  Project project(DocumentValue entry) {
    return ensure(
        Project.class,
        "project/" + entry.text(),
        () -> ProjectActions.create(draft, actor, entry.text()));
  }

  Tenant selfServiceKeys(DocumentValue life) {
    return TenantActions.setSelfServiceKeys(
        draft,
        actor,
        life.optionalText()
            .filter(text -> !text.matches("(?i)off|false"))
            .map(
                text ->
                    Durations.parse(text)
                        .filter(span -> !span.isZero())
                        .orElseThrow(
                            () ->
                                life.invalid(
                                    "self_service_keys must be the longest life of a key, such as"
                                        + " 30d, or off")))
            .orElse(null));
  }

  /** A bare name leaves a blocked user blocked, so that an old file cannot unblock them. */
  User user(DocumentValue entry) {
    String name = userName(entry);
    User user =
        ensure(
            User.class,
            name,
            () -> AccountActions.createUser(draft, actor, name.substring("user/".length())));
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
        serviceAccountName(entry),
        () -> AccountActions.createServiceAccount(draft, actor, serviceAccountName(entry)));
  }

  /**
   * An entry without a boundary keeps the one that is there, so that an old file cannot lift it.
   */
  DocumentValue boundary(DocumentValue entry, String accountName) {
    if (!entry.isText() && entry.has("boundary")) {
      BoundaryActions.set(
          draft,
          actor,
          BoundaryActions.holder(actor, accountName, Permission.IAM_ACCESS_KEYS_VIEW),
          boundaryIn(entry));
    }
    return entry;
  }

  static String userName(DocumentValue entry) {
    return "user/"
        + (entry.isText() ? entry : entry.allowOnly("name", "blocked", "boundary").get("name"))
            .text()
            .replaceFirst("^user/", "");
  }

  static String serviceAccountName(DocumentValue entry) {
    return AccountActions.serviceAccountName(
        (entry.isText() ? entry : entry.allowOnly("name", "trust", "boundary").get("name")).text());
  }

  /** Null if there is none, or if it is {@code none}. */
  private static @Nullable String boundaryIn(DocumentValue entry) {
    DocumentValue value = entry.get("boundary");
    return !entry.has("boundary") || (value.isText() && value.text().equals("none"))
        ? null
        : BoundaryActions.documentOf(value);
  }

  AccessKey accessKey(DocumentValue entry, AccessKeyActions keys) {
    entry.allowOnly(
        "account",
        "access_key_id",
        "project",
        "expires_at",
        "boundary",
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
            entry.get("expires_at").optionalInstant().orElse(null),
            boundaryIn(entry));
    AccessKey key = keys.importPair(draft, actor, request, pair);
    mentions.add(key.accountId());
    if (entry.has("boundary") && request.boundary() == null) {
      BoundaryActions.set(draft, actor, key.id(), null);
    }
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
