package dev.rolegate.gateway.cli.access;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.CompletionCandidates;
import dev.rolegate.gateway.manage.NameLookup;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "permit",
    description = "Manage permits. A permit gives a group a role on a resource.",
    footer = "  rolegate permit list --resource bucket/datasets")
public final class PermitCommand {
  private static final String RESOURCE_HELP =
      "The resource, such as tenant, project/ml or bucket/datasets.";

  @Command(
      name = "list",
      description =
          "List permits. To include those that a bucket inherits from its project and tenant, use"
              + " who-can.",
      footer = "  rolegate permit list --resource bucket/datasets")
  void list(
      @Option(
              names = "--resource",
              paramLabel = "RESOURCE",
              description = "List only the permits on this resource.")
          @Nullable String resource,
      @Option(
              names = "--group",
              paramLabel = "GROUP",
              description = "List only this group's permits.")
          @Nullable String group,
      @Mixin AdminApiOptions remote) {
    remote.out.table(
        remote.list("permits", "resource", resource, "group", group),
        "resource",
        "group",
        "role",
        "id");
  }

  @Command(
      name = "create",
      description = "Give a group a role on a resource and everything in it.",
      footer =
          "  rolegate permit create --group ingest --role storage.uploader \\%n    --resource"
              + " bucket/datasets")
  void create(
      @Option(
              names = "--group",
              required = true,
              paramLabel = "GROUP",
              description = "The group that gets the role.")
          String group,
      @Option(
              names = "--role",
              required = true,
              paramLabel = "ROLE",
              completionCandidates = CompletionCandidates.Roles.class,
              description = "The role to give. See `rolegate role list`.")
          String role,
      @Option(
              names = "--resource",
              required = true,
              paramLabel = "RESOURCE",
              description = RESOURCE_HELP)
          String resource,
      @Mixin AdminApiOptions remote) {
    JsonNode permit =
        remote.post("/v1/permits", "group", group, "role", role, "resource", resource);
    remote.out.say(
        permit,
        permit.path("group").asText()
            + " has "
            + role
            + " on "
            + permit.path("resource").asText()
            + ", by "
            + permit.path("id").asText()
            + ".");
  }

  @Command(
      name = "delete",
      description = "Revoke a permit, by its id or by its group, role and resource.",
      footer =
          "  rolegate permit delete --group ingest --role storage.uploader \\%n    --resource"
              + " bucket/datasets")
  void delete(
      @Parameters(paramLabel = "ID", arity = "0..1") @Nullable String id,
      @Option(names = "--group", paramLabel = "GROUP", description = "The permit's group.")
          @Nullable String group,
      @Option(
              names = "--role",
              paramLabel = "ROLE",
              completionCandidates = CompletionCandidates.Roles.class,
              description = "The permit's role.")
          @Nullable String role,
      @Option(names = "--resource", paramLabel = "RESOURCE", description = RESOURCE_HELP)
          @Nullable String resource,
      @Mixin AdminApiOptions remote) {
    if (Stream.of(group, role, resource).filter(Objects::nonNull).count() != (id == null ? 3 : 0)) {
      throw Problem.invalid("give the permit's id, or all of --group, --role and --resource");
    }
    String found =
        id != null
            ? id
            : find(
                requireNonNull(group),
                NameLookup.role(requireNonNull(role)),
                requireNonNull(resource),
                remote);
    remote.delete(AdminApiOptions.path("permits", found), "Revoked " + found + ".");
  }

  private static String find(String group, Role role, String resource, AdminApiOptions remote) {
    return remote
        .list("permits", "resource", resource, "group", group)
        .valueStream()
        .filter(permit -> permit.path("role").asText().equals(role.id()))
        .map(permit -> permit.path("id").asText())
        .findFirst()
        .orElseThrow(
            () ->
                Problem.notFound(
                    Kind.GROUP.qualify(group) + " has no permit for " + role + " on " + resource));
  }
}
