package dev.rolegate.gateway.api;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.gateway.manage.Projects;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.transfer.ProjectDeletion;
import java.util.List;

/** Projects. */
final class ProjectRoutes {
  record NewProject(String name) {}

  record ProjectUpdate(String name, String version) {}

  record ProjectView(Id id, String name, String version) {
    ProjectView(Project project) {
      this(project.id(), project.name(), Versions.of(project));
    }
  }

  private ProjectRoutes() {}

  static List<Route> routes(Transfers transfers) {
    return List.of(
        Route.list(
                "/v1/projects",
                "List projects",
                ProjectView.class,
                call ->
                    Page.ofVisible(
                        call, Project.class, (actor, project) -> new ProjectView(project)))
            .taking("search"),
        Route.post(
            "/v1/projects",
            "Create a project",
            NewProject.class,
            ProjectView.class,
            (call, body) ->
                new ProjectView(
                    call.change((draft, actor) -> Projects.create(draft, actor, body.name())))),
        Route.get(
            "/v1/projects/{id}",
            "Show a project",
            ProjectView.class,
            call -> new ProjectView(call.actor().view(Project.class, Kind.PROJECT, call.id()))),
        Route.put(
            "/v1/projects/{id}",
            "Rename a project",
            ProjectUpdate.class,
            ProjectView.class,
            ProjectRoutes::update),
        Route.delete(
            "/v1/projects/{id}",
            "Delete an empty project",
            call ->
                new ProjectDeletion(call.management(), transfers)
                    .perform(call.requester(), call.id())));
  }

  private static ProjectView update(Call call, ProjectUpdate body) {
    return call.change(
        (draft, actor) -> {
          Project project = actor.view(Project.class, Kind.PROJECT, call.id());
          Versions.require(body.version(), Versions.of(project));
          return new ProjectView(Projects.rename(draft, actor, project, body.name()));
        });
  }
}
