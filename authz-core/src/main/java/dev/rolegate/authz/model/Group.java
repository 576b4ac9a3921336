package dev.rolegate.authz.model;

import org.jspecify.annotations.Nullable;

/** The only holder of roles. A group that belongs to a project reaches nothing outside it. */
public record Group(Id id, Id tenantId, @Nullable Id projectId, String name)
    implements Entity, Resource {
  public Group {
    Kind.GROUP.checkName(name);
  }

  /** Whether a permit or a rule may give this group a role on the resource. */
  public boolean mayReach(Resource resource) {
    return tenantId.equals(resource.tenantId())
        && (projectId == null || projectId.equals(resource.projectId()));
  }

  @Override
  public Kind kind() {
    return Kind.GROUP;
  }
}
