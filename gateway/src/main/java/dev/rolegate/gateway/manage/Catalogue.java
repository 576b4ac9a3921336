package dev.rolegate.gateway.manage;

import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.problem.Suggestion;
import java.util.stream.Stream;

/** Looks up roles and permissions by the names that people type. */
public final class Catalogue {
  private Catalogue() {}

  public static Role role(String name) {
    return Role.named(name)
        .orElseThrow(() -> unknown("role", name, Stream.of(Role.values()).map(Role::id)));
  }

  public static Permission permission(String name) {
    return Permission.named(name)
        .orElseThrow(
            () -> unknown("permission", name, Stream.of(Permission.values()).map(Permission::id)));
  }

  private static Problem unknown(String kind, String name, Stream<String> known) {
    return Problem.invalid(
        "there is no " + kind + " \"" + name + "\"" + Suggestion.didYouMean(name, known));
  }
}
