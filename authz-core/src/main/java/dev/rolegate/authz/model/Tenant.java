package dev.rolegate.authz.model;

import org.jspecify.annotations.Nullable;

/** The top of the model. Nothing is granted across tenants. */
public record Tenant(Id id, String name) implements Entity, Resource {
  /** The first tenant, whose admins are the operators. */
  public static final String FIRST = "default";

  public Tenant {
    Kind.TENANT.checkName(name);
  }

  @Override
  public Id tenantId() {
    return id;
  }

  @Override
  public @Nullable Id projectId() {
    return null;
  }

  @Override
  public Kind kind() {
    return Kind.TENANT;
  }
}
