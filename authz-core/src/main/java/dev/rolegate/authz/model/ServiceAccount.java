package dev.rolegate.authz.model;

/** A program's account. It belongs to a project. */
public record ServiceAccount(Id id, Id tenantId, Id projectId, String name) implements Account {
  public ServiceAccount {
    Kind.SERVICE_ACCOUNT.checkName(name);
  }

  @Override
  public boolean blocked() {
    return false;
  }

  @Override
  public Kind kind() {
    return Kind.SERVICE_ACCOUNT;
  }
}
