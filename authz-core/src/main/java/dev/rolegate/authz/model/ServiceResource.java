package dev.rolegate.authz.model;

import dev.rolegate.authz.role.Permission;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A resource of another service, such as a {@code compute.instances} named {@code trainer}. It is
 * not stored: its id is made of its project's id, its type and its name.
 */
public record ServiceResource(Project project, String type, String name) implements Resource {
  private static final Set<String> TYPES =
      Arrays.stream(Permission.values())
          .filter(permission -> !permission.isStorage() && !permission.id().startsWith("iam."))
          .map(Permission::resourceType)
          .collect(Collectors.toUnmodifiableSet());

  public ServiceResource {
    if (!TYPES.contains(type)) {
      throw new ModelException(
          "\"%s\" is not a resource type of another service, such as compute.instances"
              .formatted(type));
    }
    Kind.SERVICE_RESOURCE.checkName(name);
  }

  @Override
  public Id id() {
    return new Id(project.id() + "/" + type + "/" + name);
  }

  @Override
  public Id tenantId() {
    return project.tenantId();
  }

  @Override
  public Id projectId() {
    return project.id();
  }

  @Override
  public Kind kind() {
    return Kind.SERVICE_RESOURCE;
  }
}
