package dev.rolegate.gateway.cli;

import dev.rolegate.authz.model.Kind;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "user",
    description = "People's accounts.",
    footer = "  rolegate user create alice@example.com")
final class UserCommand {
  @Command(name = "list", description = "List users.", footer = "  rolegate user list")
  void list(@Mixin Remote remote) {
    remote.out.table(remote.list("users"), "name", "blocked", "id");
  }

  @Command(
      name = "create",
      description = "Create a user.",
      footer = "  rolegate user create alice@example.com")
  void create(@Parameters(paramLabel = "NAME") String name, @Mixin Remote remote) {
    remote.out.say(remote.post("/v1/users", "name", name), "Created user/" + name + ".");
  }

  @Command(
      name = "block",
      description = "Stop all of a user's keys and links, and keep their groups.",
      footer = "  rolegate user block alice@example.com")
  void block(@Parameters(paramLabel = "NAME") String name, @Mixin Remote remote) {
    remote.out.say(
        remote.update(Remote.path("users", name), user -> Remote.fields("blocked", true)),
        "Blocked " + Kind.USER.qualify(name) + ".");
  }

  @Command(
      name = "unblock",
      description = "Let a blocked user back in.",
      footer = "  rolegate user unblock alice@example.com")
  void unblock(@Parameters(paramLabel = "NAME") String name, @Mixin Remote remote) {
    remote.out.say(
        remote.update(Remote.path("users", name), user -> Remote.fields("blocked", false)),
        "Unblocked " + Kind.USER.qualify(name) + ".");
  }

  @Command(
      name = "delete",
      description = "Delete a user, with their keys and memberships.",
      footer = "  rolegate user delete alice@example.com")
  void delete(@Parameters(paramLabel = "NAME") String name, @Mixin Remote remote) {
    remote.delete(Remote.path("users", name), "Deleted " + Kind.USER.qualify(name) + ".");
  }
}
