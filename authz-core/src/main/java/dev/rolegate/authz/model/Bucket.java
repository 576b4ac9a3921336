package dev.rolegate.authz.model;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A bucket that was created or adopted here. Its name is unique across all tenants.
 *
 * @param cors the rules for browsers, as a document that the model never reads; null if there is
 *     none
 * @param deletion null while it is in use
 */
public record Bucket(
    Id id,
    Id tenantId,
    Id projectId,
    String name,
    Location location,
    Instant createdAt,
    Policy policy,
    @Nullable String cors,
    AuditMode audit,
    @Nullable Deletion deletion)
    implements Entity, Resource {
  /**
   * A deleted bucket is hidden and keeps its name. It can be brought back until its purge has
   * begun.
   */
  public record Deletion(Instant purgeAt, boolean purging) {
    /** Hidden until someone undeletes or purges it. */
    public static final Deletion ON_HOLD =
        new Deletion(Instant.parse("9999-12-31T00:00:00Z"), false);
  }

  public Bucket {
    Kind.BUCKET.checkName(name);
  }

  /** A bucket with a new id and no rules, under the same name on the store {@code default}. */
  public static Bucket in(Project project, String name, Instant now) {
    return new Bucket(
        Kind.BUCKET.newId(),
        project.tenantId(),
        project.id(),
        name,
        new Location(Location.DEFAULT_STORE, name),
        now,
        Policy.EMPTY,
        null,
        AuditMode.NONE,
        null);
  }

  public Bucket at(Location next) {
    return new Bucket(
        id, tenantId, projectId, name, next, createdAt, policy, cors, audit, deletion);
  }

  public Bucket withPolicy(Policy rules) {
    return new Bucket(
        id, tenantId, projectId, name, location, createdAt, rules, cors, audit, deletion);
  }

  public Bucket withCors(@Nullable String document) {
    return new Bucket(
        id, tenantId, projectId, name, location, createdAt, policy, document, audit, deletion);
  }

  public Bucket withAudit(AuditMode mode) {
    return new Bucket(
        id, tenantId, projectId, name, location, createdAt, policy, cors, mode, deletion);
  }

  public Bucket withDeletion(@Nullable Deletion next) {
    return new Bucket(
        id, tenantId, projectId, name, location, createdAt, policy, cors, audit, next);
  }

  public boolean isDeleted() {
    return deletion != null;
  }

  @Override
  public Kind kind() {
    return Kind.BUCKET;
  }
}
