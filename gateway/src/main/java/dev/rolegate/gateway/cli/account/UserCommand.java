package dev.rolegate.gateway.cli.account;

import dev.rolegate.authz.model.Kind;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "user",
    description = "Manage users, which are the accounts of people.",
    footer = "  rolegate user create alice@example.com")
public final class UserCommand {
  @Command(name = "list", description = "List users.", footer = "  rolegate user list")
  void list(@Mixin AdminApiOptions remote) {
    remote.out.table(remote.list("users"), List.of("name", "blocked", "id"), "link");
  }

  @Command(
      name = "create",
      description = "Create a user.",
      footer = "  rolegate user create alice@example.com")
  void create(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.out.say(remote.post("/v1/users", "name", name), "Created user/" + name + ".");
  }

  @Command(
      name = "block",
      description =
          "Block a user. Their keys and presigned URLs stop working, and they stay in their"
              + " groups.",
      footer = "  rolegate user block alice@example.com")
  void block(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.out.say(
        remote.update(
            AdminApiOptions.path("users", name), user -> JsonTrees.object("blocked", true)),
        "Blocked " + Kind.USER.qualify(name) + ".");
  }

  @Command(
      name = "unblock",
      description = "Unblock a user.",
      footer = "  rolegate user unblock alice@example.com")
  void unblock(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.out.say(
        remote.update(
            AdminApiOptions.path("users", name), user -> JsonTrees.object("blocked", false)),
        "Unblocked " + Kind.USER.qualify(name) + ".");
  }

  @Command(
      name = "link",
      description = "Let a person who signs in through an identity provider be this user.",
      footer = "  rolegate user link alice@example.com --provider company --subject 4f1c9e")
  void link(
      @Parameters(paramLabel = "NAME") String name,
      @Option(
              names = "--provider",
              required = true,
              paramLabel = "NAME",
              description = "An identity provider of the configuration file.")
          String provider,
      @Option(
              names = "--subject",
              required = true,
              paramLabel = "SUBJECT",
              description = "The person's sub. Their refusal shows it, and so does the audit log.")
          String subject,
      @Mixin AdminApiOptions remote) {
    remote.out.say(
        remote.put(
            AdminApiOptions.path("users", name) + "/link",
            "provider",
            provider,
            "subject",
            subject),
        "The subject "
            + subject
            + " of "
            + provider
            + " now signs in as "
            + Kind.USER.qualify(name)
            + ".");
  }

  @Command(
      name = "unlink",
      description = "Remove a user's link to a person, with its sign-ins and mapped memberships.",
      footer = "  rolegate user unlink alice@example.com")
  void unlink(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.delete(
        AdminApiOptions.path("users", name) + "/link", "Unlinked " + Kind.USER.qualify(name) + ".");
  }

  @Command(
      name = "delete",
      description = "Delete a user, with their keys and memberships.",
      footer = "  rolegate user delete alice@example.com")
  void delete(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.delete(AdminApiOptions.path("users", name), "Deleted " + Kind.USER.qualify(name) + ".");
  }
}
