package dev.rolegate.gateway.cli.access;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.cli.terminal.CompletionCandidates;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.manage.NameLookup;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "role",
    description = "Show the built-in roles. This needs no running gateway.",
    footer = "  rolegate role list")
public final class RoleCommand {
  @Command(name = "list", description = "List the roles.", footer = "  rolegate role list")
  void list(@Mixin Terminal out) {
    ArrayNode roles =
        JsonNodeFactory.instance
            .arrayNode()
            .addAll(Stream.of(Role.values()).map(RoleCommand::describe).toList());
    out.show(
        roles,
        () -> {
          roles.forEach(
              role -> ((ObjectNode) role).put("permissions", role.path("permissions").size()));
          out.table(roles, "name", "permissions", "sub_roles");
        });
  }

  @Command(
      name = "show",
      description = "List a role's permissions.",
      footer = "  rolegate role show storage.uploader")
  void show(
      @Parameters(paramLabel = "ROLE", completionCandidates = CompletionCandidates.Roles.class)
          String name,
      @Mixin Terminal out) {
    Role role = NameLookup.role(name);
    out.show(
        describe(role), () -> role.permissions().forEach(permission -> out.line(permission.id())));
  }

  private static ObjectNode describe(Role role) {
    ObjectNode json = JsonTrees.object("name", role.id());
    role.subRoles().stream().map(Role::id).forEach(json.putArray("sub_roles")::add);
    role.permissions().stream().map(Permission::id).forEach(json.putArray("permissions")::add);
    return json;
  }
}
