package dev.rolegate.gateway.admin.api;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.gateway.manage.ProjectActions;
import dev.rolegate.gateway.manage.transfer.ProjectDeletion;
import dev.rolegate.gateway.state.Transfers;
import java.util.List;

/** Projects. */
final class ProjectRoutes {
  record NewProject(String name) {}

  record ProjectUpdate(String name, String version) {}

  record ProjectView(Id id, String name, String version) {
    ProjectView(Project project) {
      this(project.id(), project.name(), EntityVersions.of(project));
    }
  }

  private ProjectRoutes() {}

  static List<ApiRoute> routes(Transfers transfers) {
    return List.of(
        ApiRoute.list(
                "/v1/projects",
                "List projects",
                ProjectView.class,
                call ->
                    ListPage.ofVisible(
                        call, Project.class, (actor, project) -> new ProjectView(project)))
            .taking("search"),
        ApiRoute.post(
            "/v1/projects",
            "Create a project",
            NewProject.class,
            ProjectView.class,
            (call, body) ->
                new ProjectView(
                    call.change(
                        (draft, actor) -> ProjectActions.create(draft, actor, body.name())))),
        ApiRoute.get(
            "/v1/projects/{id}",
            "Show a project",
            ProjectView.class,
            call -> new ProjectView(call.actor().view(Project.class, Kind.PROJECT, call.id()))),
        ApiRoute.put(
            "/v1/projects/{id}",
            "Rename a project",
            ProjectUpdate.class,
            ProjectView.class,
            ProjectRoutes::update),
        ApiRoute.delete(
            "/v1/projects/{id}",
            "Delete an empty project",
            call ->
                new ProjectDeletion(call.management(), transfers)
                    .perform(call.requester(), call.id())));
  }

  private static ProjectView update(ApiCall call, ProjectUpdate body) {
    return call.change(
        (draft, actor) -> {
          Project project = actor.view(Project.class, Kind.PROJECT, call.id());
          EntityVersions.require(body.version(), EntityVersions.of(project));
          return new ProjectView(ProjectActions.rename(draft, actor, project, body.name()));
        });
  }
}
