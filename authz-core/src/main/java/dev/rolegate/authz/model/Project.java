package dev.rolegate.authz.model;

/** Holds buckets, service accounts and, optionally, groups. */
public record Project(Id id, Id tenantId, String name) implements Entity, Resource {
  /** The project that every tenant starts with. */
  public static final String DEFAULT = "default";

  public Project {
    Kind.PROJECT.checkName(name);
  }

  @Override
  public Id projectId() {
    return id;
  }

  @Override
  public Kind kind() {
    return Kind.PROJECT;
  }
}
