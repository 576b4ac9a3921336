package dev.rolegate.gateway.cli.account;

import dev.rolegate.gateway.cli.client.LoginFile;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "logout",
    description = "End your login, and the sessions that came from it.",
    footer = "  rolegate logout")
public final class LogoutCommand implements Runnable {
  @Mixin final Terminal out = new Terminal();

  @Override
  public void run() {
    boolean ended = LoginCommand.lastLogin().map(login -> end(login, out)).orElse(true);
    try {
      boolean removed = Files.deleteIfExists(LoginFile.path());
      if (!ended) {
        throw Problem.unavailable(
            "the login is removed from this machine, but not ended on the gateway");
      }
      out.say(
          JsonTrees.object("logged_out", removed),
          removed ? "You are logged out." : "You were not logged in.");
    } catch (IOException e) {
      throw new Problem(
          Problem.Type.FAILED, "cannot remove " + LoginFile.path() + ": " + FailureMessages.of(e));
    }
  }

  /** Ends it on the gateway. Returns false, with a warning, if it may still work. */
  static boolean end(LoginFile login, Terminal out) {
    try {
      login.requireCurrent().client().call("POST", "/v1/logout", Map.of(), JsonTrees.object());
    } catch (Problem problem) {
      if (problem.type() != Problem.Type.UNAUTHENTICATED) {
        out.note(
            "warning: a copy of the login as "
                + login.account()
                + " could work until "
                + login.expiresAt()
                + ": "
                + problem.getMessage());
        return false;
      }
    }
    return true;
  }
}
