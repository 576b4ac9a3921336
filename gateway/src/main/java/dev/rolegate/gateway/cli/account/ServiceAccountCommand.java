package dev.rolegate.gateway.cli.account;

import dev.rolegate.authz.model.Kind;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "service-account",
    description = "Manage service accounts, which programs use.",
    footer = "  rolegate service-account create ml/ingest")
public final class ServiceAccountCommand {
  @Command(
      name = "list",
      description = "List service accounts.",
      footer = "  rolegate service-account list --project ml")
  void list(
      @Option(
              names = "--project",
              paramLabel = "PROJECT",
              description = "List only this project's service accounts.")
          @Nullable String project,
      @Mixin AdminApiOptions remote) {
    remote.out.table(remote.list("service-accounts", "project", project), "name", "id");
  }

  @Command(
      name = "create",
      description = "Create a service account in a project.",
      footer = "  rolegate service-account create ml/ingest")
  void create(@Parameters(paramLabel = "PROJECT/NAME") String name, @Mixin AdminApiOptions remote) {
    remote.out.say(
        remote.post("/v1/service-accounts", "name", name),
        "Created " + Kind.SERVICE_ACCOUNT.qualify(name) + ".");
  }

  @Command(
      name = "delete",
      description = "Delete a service account, with its keys and memberships.",
      footer = "  rolegate service-account delete ml/ingest")
  void delete(@Parameters(paramLabel = "PROJECT/NAME") String name, @Mixin AdminApiOptions remote) {
    remote.delete(
        AdminApiOptions.path("service-accounts", name),
        "Deleted " + Kind.SERVICE_ACCOUNT.qualify(name) + ".");
  }
}
