package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.support.problem.Problem;

/** Creates, blocks and deletes users and service accounts. */
public final class AccountActions {
  private AccountActions() {}

  public static User createUser(Draft draft, Actor actor, String name) {
    actor.require(Permission.IAM_USERS_CREATE, actor.tenant());
    return draft.put(new User(Kind.USER.newId(), actor.tenant().id(), name, false));
  }

  /**
   * Blocks or unblocks a user. Unblocking restores all rights of the user's groups, so it requires
   * the same rights as adding the user to them.
   */
  public static User setBlocked(Draft draft, Actor actor, User user, boolean blocked) {
    actor.require(Permission.IAM_USERS_MODIFY, user);
    if (!blocked) {
      actor.requireAdminOfReach(user);
    }
    return draft.put(new User(user.id(), user.tenantId(), user.name(), blocked));
  }

  /**
   * Creates a service account.
   *
   * @param name {@code PROJECT/NAME}
   */
  public static ServiceAccount createServiceAccount(Draft draft, Actor actor, String name) {
    String[] parts = serviceAccountName(name).split("/", -1);
    Project project =
        actor.resolve(Project.class, "project/" + parts[1], Permission.IAM_SERVICE_ACCOUNTS_CREATE);
    return draft.put(
        new ServiceAccount(
            Kind.SERVICE_ACCOUNT.newId(), project.tenantId(), project.id(), parts[2]));
  }

  /** The full name, from {@code PROJECT/NAME}. */
  public static String serviceAccountName(String name) {
    String full = Kind.SERVICE_ACCOUNT.qualify(name);
    if (full.split("/", -1).length != 3) {
      throw Problem.invalid(
          "write the service account \"" + name + "\" as PROJECT/NAME, such as ml/ingest");
    }
    return full;
  }

  /**
   * A person whose user is deleted can sign in anew, free of its block and its boundary. That
   * requires the same rights as lifting those.
   */
  private static void requireMayForget(Actor actor, Account account) {
    if (actor.world().linkOf(account.id()).isPresent()
        && (account.blocked() || actor.world().boundaryOf(account.id()).isPresent())) {
      actor.requireAdminOfReach(account);
    }
  }

  /** Deletes the account with its keys and memberships. */
  public static Account delete(Draft draft, Actor actor, Kind kind, String name) {
    Permission permission =
        kind == Kind.USER ? Permission.IAM_USERS_DELETE : Permission.IAM_SERVICE_ACCOUNTS_DELETE;
    Class<? extends Account> type = kind == Kind.USER ? User.class : ServiceAccount.class;
    Account account = actor.resolve(type, kind.qualify(name), permission);
    requireMayForget(actor, account);
    draft.remove(account);
    return account;
  }
}
