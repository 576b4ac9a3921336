package dev.rolegate.gateway.cli.account;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.TimeArguments;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.problem.SpellingSuggestion;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "group",
    description = "Manage groups. Accounts get roles only through their groups.",
    footer = "  rolegate group add-member analysts user/alice@example.com")
public final class GroupCommand {
  @Command(name = "list", description = "List groups.", footer = "  rolegate group list")
  void list(
      @Option(
              names = "--project",
              paramLabel = "PROJECT",
              description = "List only this project's groups.")
          @Nullable String project,
      @Mixin AdminApiOptions remote) {
    remote.out.table(remote.list("groups", "project", project), "name", "project", "members", "id");
  }

  @Command(
      name = "create",
      description = "Create a group.",
      footer = "  rolegate group create analysts --project ml")
  void create(
      @Parameters(paramLabel = "NAME") String name,
      @Option(
              names = "--project",
              paramLabel = "PROJECT",
              description =
                  "Create the group in this project. The project's admins can manage it, and it can"
                      + " get roles only inside the project.")
          @Nullable String project,
      @Mixin AdminApiOptions remote) {
    remote.out.say(
        remote.post("/v1/groups", "name", name, "project", project), "Created group/" + name + ".");
  }

  @Command(
      name = "delete",
      description = "Delete a group, with its permits and policy rules.",
      footer = "  rolegate group delete analysts")
  void delete(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.delete(
        AdminApiOptions.path("groups", name), "Deleted " + Kind.GROUP.qualify(name) + ".");
  }

  @Command(
      name = "members",
      description = "List a group's members.",
      footer = "  rolegate group members analysts")
  void members(@Parameters(paramLabel = "GROUP") String group, @Mixin AdminApiOptions remote) {
    remote.out.table(
        remote.list("memberships", "group", group),
        List.of("account", "expires_at", "expired"),
        "provider",
        "provider_group");
  }

  @Command(
      name = "add-member",
      description = "Add an account to a group, or change when its membership expires.",
      footer = "  rolegate group add-member analysts user/alice@example.com --expires 30d")
  void addMember(
      @Parameters(paramLabel = "GROUP") String group,
      @Parameters(paramLabel = "ACCOUNT") String account,
      @Option(names = "--expires", paramLabel = "WHEN", description = TimeArguments.EXPIRY_HELP)
          @Nullable String expires,
      @Mixin AdminApiOptions remote) {
    JsonNode existing =
        memberships(group, account, remote)
            .valueStream()
            .filter(each -> !each.hasNonNull("provider"))
            .findFirst()
            .orElse(MissingNode.getInstance());
    JsonNode membership =
        existing.isMissingNode()
            ? remote.post(
                "/v1/memberships",
                "group",
                group,
                "account",
                AdminApiOptions.account(account),
                "expires_at",
                TimeArguments.expiry(expires))
            : expires == null
                ? existing
                : remote.update(
                    AdminApiOptions.path("memberships", existing.path("id").asText()),
                    current -> JsonTrees.object("expires_at", TimeArguments.expiry(expires)));
    if (membership.path("expired").asBoolean()) {
      throw Problem.conflict(
          "the membership ended at "
              + membership.path("expires_at").asText()
              + ": renew it with --expires WHEN or --expires never");
    }
    String until =
        membership.hasNonNull("expires_at")
            ? " until " + membership.path("expires_at").asText()
            : "";
    remote.out.say(
        membership,
        membership.path("account").asText()
            + " is in "
            + membership.path("group").asText()
            + until
            + ".");
  }

  @Command(
      name = "remove-member",
      description = "Remove an account from a group.",
      footer = "  rolegate group remove-member analysts user/alice@example.com")
  void removeMember(
      @Parameters(paramLabel = "GROUP") String group,
      @Parameters(paramLabel = "ACCOUNT") String account,
      @Mixin AdminApiOptions remote) {
    JsonNode memberships = memberships(group, account, remote);
    if (memberships.isEmpty()) {
      Stream<String> members =
          remote
              .list("memberships", "group", group)
              .valueStream()
              .map(member -> member.path("account").asText());
      throw Problem.notFound(
          account
              + " is not in "
              + Kind.GROUP.qualify(group)
              + SpellingSuggestion.didYouMean(account, members));
    }
    for (JsonNode membership : memberships) {
      remote
          .client()
          .call(
              "DELETE",
              AdminApiOptions.path("memberships", membership.path("id").asText()),
              Map.of(),
              null);
      if (membership.hasNonNull("provider")) {
        remote.out.note(
            "warning: their next sign-in adds them again, unless you remove them from "
                + membership.path("provider_group").asText()
                + " at "
                + membership.path("provider").asText()
                + ".");
      }
    }
    remote.out.say(
        JsonTrees.object(), "Removed " + account + " from " + Kind.GROUP.qualify(group) + ".");
  }

  /** An account can be in a group directly, and through providers. */
  private static JsonNode memberships(String group, String account, AdminApiOptions remote) {
    return remote.list("memberships", "group", group, "account", AdminApiOptions.account(account));
  }
}
