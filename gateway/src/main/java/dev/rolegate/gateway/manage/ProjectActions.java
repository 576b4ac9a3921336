package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.support.problem.Problem;

/** Creates, renames and deletes projects. */
public final class ProjectActions {
  private ProjectActions() {}

  public static Project create(Draft draft, Actor actor, String name) {
    actor.require(Permission.IAM_PROJECTS_CREATE, actor.tenant());
    return draft.put(new Project(Kind.PROJECT.newId(), actor.tenant().id(), name));
  }

  public static Project rename(Draft draft, Actor actor, Project project, String name) {
    actor.require(Permission.IAM_PROJECTS_MODIFY, project);
    keepDefault(project);
    return draft.put(new Project(project.id(), project.tenantId(), name));
  }

  public static Project delete(Draft draft, Actor actor, String name) {
    Project project =
        actor.resolve(Project.class, Kind.PROJECT.qualify(name), Permission.IAM_PROJECTS_DELETE);
    keepDefault(project);
    draft.remove(project);
    return project;
  }

  private static void keepDefault(Project project) {
    if (project.name().equals(Project.DEFAULT)) {
      throw Problem.conflict("project/default can be neither renamed nor deleted");
    }
  }
}
