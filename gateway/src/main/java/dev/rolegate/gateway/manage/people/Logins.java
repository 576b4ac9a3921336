package dev.rolegate.gateway.manage.people;

import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Login;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;

/**
 * Begins and ends the sign-ins that are sessions: through a provider, and by {@code rolegate
 * login}.
 */
public final class Logins {
  /** The client of a sign-in to the console. */
  public static final String CONSOLE = "console";

  private static final int MAX_AN_ACCOUNT = 20;

  private Logins() {}

  /**
   * Adds a login of the caller's. Those that have expired go, and so do the oldest beyond the
   * limit.
   */
  public static Login begin(Draft draft, Actor actor, String client, Duration life) {
    List<Login> latestFirst =
        actor.world().loginsOf(actor.account().id()).stream()
            .sorted(Comparator.comparing(Login::expiresAt).reversed())
            .toList();
    for (int i = 0; i < latestFirst.size(); i++) {
      if (i >= MAX_AN_ACCOUNT - 1 || !actor.now().isBefore(latestFirst.get(i).expiresAt())) {
        draft.remove(latestFirst.get(i));
      }
    }
    return draft.put(
        new Login(Id.random("sign-in"), actor.account().id(), client, actor.now().plus(life)));
  }

  /** Ends the caller's login, with every session that came from it. Blocks. */
  public static Login end(Management management, Requester requester) {
    return management.transactAsSelf(
        requester,
        (transaction, actor) -> {
          Login login =
              actor
                  .caller()
                  .login(actor.world())
                  .orElseThrow(
                      () ->
                          Problem.forbidden(
                              "only a credential that comes from `rolegate login` can log out"));
          transaction.draft().remove(login);
          return login;
        });
  }
}
