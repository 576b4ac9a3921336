package dev.rolegate.authz.model;

import java.util.Optional;

/** Writes and reads names such as {@code bucket/datasets}, which are relative to a tenant. */
public final class ResourceNames {
  private ResourceNames() {}

  public static String of(World world, Resource resource) {
    if (resource instanceof ServiceAccount account) {
      String project = world.get(Project.class, account.projectId()).name();
      return "service-account/" + project + "/" + account.name();
    }
    if (resource instanceof ServiceResource other) {
      return "project/" + other.project().name() + "/" + other.type() + "/" + other.name();
    }
    return resource instanceof Tenant ? "tenant" : resource.kind().word() + "/" + resource.name();
  }

  /**
   * The tenant's resource with that name or id. Another tenant's resource is absent.
   *
   * @throws ModelException if the text has the form of neither
   */
  public static Optional<Resource> resolve(World world, Id tenantId, String text) {
    return lookUp(world, tenantId, text)
        .filter(resource -> resource.tenantId().equals(tenantId))
        .map(Resource.class::cast);
  }

  private static Optional<? extends Resource> lookUp(World world, Id tenantId, String text) {
    if (Id.hasFormOfOne(text)) {
      return world.find(Resource.class, new Id(text));
    }
    String[] parts = text.split("/", -1);
    String shape = parts[0] + "/_".repeat(parts.length - 1);
    return switch (shape) {
      case "tenant" -> world.find(Tenant.class, tenantId);
      case "project/_" -> world.project(tenantId, parts[1]);
      case "bucket/_" -> world.bucket(parts[1]);
      case "group/_" -> world.group(tenantId, parts[1]);
      case "user/_" -> world.user(tenantId, parts[1]);
      case "service-account/_/_" ->
          world.project(tenantId, parts[1]).flatMap(p -> world.serviceAccount(p.id(), parts[2]));
      case "project/_/_/_" ->
          world.project(tenantId, parts[1]).map(p -> new ServiceResource(p, parts[2], parts[3]));
      default ->
          throw new ModelException(
              "\""
                  + text
                  + "\" is not a resource name: write tenant, project/P, bucket/B, group/G,"
                  + " user/U, service-account/P/N or project/P/TYPE/NAME");
    };
  }
}
