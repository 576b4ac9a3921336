package dev.rolegate.gateway.cli.account;

import dev.rolegate.authz.model.Kind;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "project",
    description = "Manage projects, which hold buckets and service accounts.",
    footer = "  rolegate project create ml")
public final class ProjectCommand {
  @Command(name = "list", description = "List projects.", footer = "  rolegate project list")
  void list(@Mixin AdminApiOptions remote) {
    remote.out.table(remote.list("projects"), "name", "id");
  }

  @Command(
      name = "create",
      description = "Create a project.",
      footer = "  rolegate project create ml")
  void create(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.out.say(remote.post("/v1/projects", "name", name), "Created project/" + name + ".");
  }

  @Command(
      name = "rename",
      description = "Rename a project. Its permits stay with it.",
      footer = "  rolegate project rename ml research")
  void rename(
      @Parameters(paramLabel = "NAME") String name,
      @Parameters(paramLabel = "NEW_NAME") String newName,
      @Mixin AdminApiOptions remote) {
    remote.out.say(
        remote.update(
            AdminApiOptions.path("projects", name), project -> JsonTrees.object("name", newName)),
        "Renamed it to project/" + newName + ".");
  }

  @Command(
      name = "delete",
      description = "Delete an empty project.",
      footer = "  rolegate project delete ml")
  void delete(@Parameters(paramLabel = "NAME") String name, @Mixin AdminApiOptions remote) {
    remote.delete(
        AdminApiOptions.path("projects", name), "Deleted " + Kind.PROJECT.qualify(name) + ".");
  }
}
