package dev.rolegate.gateway.accessfile;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.text.Value;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.util.Optional;

/**
 * The sections {@code projects}, {@code users}, {@code service_accounts} and {@code access_keys}.
 */
record AccountSections(Draft draft, Actor actor, Mentions mentions) {
  Project project(Value entry) {
    Project wanted = new Project(Kind.PROJECT.newId(), actor.tenant().id(), entry.text());
    return ensure(
        Project.class,
        wanted,
        actor.tenant(),
        Permission.IAM_PROJECTS_VIEW,
        Permission.IAM_PROJECTS_CREATE);
  }

  User user(Value entry) {
    User wanted = new User(Kind.USER.newId(), actor.tenant().id(), entry.text(), false);
    return ensure(
        User.class, wanted, actor.tenant(), Permission.IAM_USERS_VIEW, Permission.IAM_USERS_CREATE);
  }

  ServiceAccount serviceAccount(Value entry) {
    String[] parts = entry.text().split("/", -1);
    if (parts.length != 2) {
      throw entry.invalid(
          "write the service account \"" + entry.text() + "\" as PROJECT/NAME, such as ml/ingest");
    }
    Project project =
        actor.resolve(Project.class, "project/" + parts[0], Permission.IAM_SERVICE_ACCOUNTS_VIEW);
    ServiceAccount wanted =
        new ServiceAccount(
            Kind.SERVICE_ACCOUNT.newId(), project.tenantId(), project.id(), parts[1]);
    return ensure(
        ServiceAccount.class,
        wanted,
        project,
        Permission.IAM_SERVICE_ACCOUNTS_VIEW,
        Permission.IAM_SERVICE_ACCOUNTS_CREATE);
  }

  AccessKey accessKey(Value entry, AccessKeys keys) {
    entry.allowOnly(
        "account", "access_key_id", "project", "secret_access_key", "secret_env", "secret_file");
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
    AccessKey key =
        keys.importPair(
            draft, actor, entry.get("account").text(), entry.get("project").optionalText(), pair);
    mentions.add(key.accountId());
    return key;
  }

  /** Creates the resource unless its name is there. Who may not view it cannot tell which. */
  private <T extends Entity & Resource> T ensure(
      Class<T> type, T wanted, Resource parent, Permission view, Permission create) {
    Optional<T> existing =
        actor.find(actor.nameOf(wanted)).filter(found -> actor.may(view, found)).map(type::cast);
    if (existing.isEmpty()) {
      actor.require(create, parent);
    }
    return mentions.add(existing.orElseGet(() -> draft.put(wanted)));
  }
}
