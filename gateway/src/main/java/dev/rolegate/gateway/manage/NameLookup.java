package dev.rolegate.gateway.manage;

import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.problem.SpellingSuggestion;
import dev.rolegate.s3.operation.OperationType;
import java.util.List;
import java.util.stream.Stream;

/** Looks up roles, permissions and operations by the names that people type. */
public final class NameLookup {
  private NameLookup() {}

  public static Role role(String name) {
    return Role.named(name)
        .orElseThrow(() -> unknown("role", name, Stream.of(Role.values()).map(Role::id)));
  }

  public static Permission permission(String name) {
    return Permission.named(name)
        .orElseThrow(
            () -> unknown("permission", name, Stream.of(Permission.values()).map(Permission::id)));
  }

  public static OperationType operation(String name) {
    return Stream.of(OperationType.values())
        .filter(type -> type.s3Name().equalsIgnoreCase(name.replace("-", "")))
        .findFirst()
        .orElseThrow(
            () ->
                unknown(
                    "supported operation",
                    name,
                    Stream.of(OperationType.values()).map(OperationType::s3Name)));
  }

  /** The warnings for someone who grants these roles. */
  public static List<String> warnings(Stream<Role> granted) {
    return granted.anyMatch(role -> role == Role.AUDITOR)
        ? List.of("the role auditor works, but viewer is recommended instead")
        : List.of();
  }

  private static Problem unknown(String kind, String name, Stream<String> known) {
    return Problem.invalid(
        "there is no " + kind + " \"" + name + "\"" + SpellingSuggestion.didYouMean(name, known));
  }
}
