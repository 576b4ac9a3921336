package dev.rolegate.authz.model;

import org.jspecify.annotations.Nullable;

/** Something that a permit can be on. It lies in a tenant, and perhaps in one of its projects. */
public sealed interface Resource permits Tenant, Project, Account, Group, Bucket, ServiceResource {
  Id id();

  Id tenantId();

  /** The project that holds it; a project gives its own id. */
  @Nullable Id projectId();

  String name();

  Kind kind();
}
