package dev.rolegate.authz.model;

import org.jspecify.annotations.Nullable;

/** A person's account. It belongs to the tenant. */
public record User(Id id, Id tenantId, String name, boolean blocked) implements Account {
  public User {
    Kind.USER.checkName(name);
  }

  @Override
  public @Nullable Id projectId() {
    return null;
  }

  @Override
  public Kind kind() {
    return Kind.USER;
  }
}
