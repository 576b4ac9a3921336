package dev.rolegate.gateway.cli;

import dev.rolegate.authz.model.Kind;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "service-account",
    description = "Programs' accounts.",
    footer = "  rolegate service-account create ml/ingest")
final class ServiceAccountCommand {
  @Command(
      name = "list",
      description = "List service accounts.",
      footer = "  rolegate service-account list --project ml")
  void list(
      @Option(names = "--project", paramLabel = "PROJECT", description = "Only this project's.")
          @Nullable String project,
      @Mixin Remote remote) {
    remote.out.table(remote.list("service-accounts", "project", project), "name", "id");
  }

  @Command(
      name = "create",
      description = "Create a service account in a project.",
      footer = "  rolegate service-account create ml/ingest")
  void create(@Parameters(paramLabel = "PROJECT/NAME") String name, @Mixin Remote remote) {
    remote.out.say(
        remote.post("/v1/service-accounts", "name", name),
        "Created " + Kind.SERVICE_ACCOUNT.qualify(name) + ".");
  }

  @Command(
      name = "delete",
      description = "Delete a service account, with its keys and memberships.",
      footer = "  rolegate service-account delete ml/ingest")
  void delete(@Parameters(paramLabel = "PROJECT/NAME") String name, @Mixin Remote remote) {
    remote.delete(
        Remote.path("service-accounts", name),
        "Deleted " + Kind.SERVICE_ACCOUNT.qualify(name) + ".");
  }
}
