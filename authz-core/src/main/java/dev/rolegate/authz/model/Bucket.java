package dev.rolegate.authz.model;

import java.time.Instant;

/** A bucket that was created or adopted here. Its name is unique across all tenants. */
public record Bucket(
    Id id, Id tenantId, Id projectId, String name, Instant createdAt, Policy policy)
    implements Entity, Resource {
  public Bucket {
    Kind.BUCKET.checkName(name);
  }

  /** A bucket with a new id and no rules. */
  public static Bucket in(Project project, String name, Instant now) {
    return new Bucket(
        Kind.BUCKET.newId(), project.tenantId(), project.id(), name, now, Policy.EMPTY);
  }

  public Bucket withPolicy(Policy rules) {
    return new Bucket(id, tenantId, projectId, name, createdAt, rules);
  }

  @Override
  public Kind kind() {
    return Kind.BUCKET;
  }
}
