package dev.rolegate.authz.decision;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.role.Permission;
import org.jspecify.annotations.Nullable;

/**
 * An access question: may the account use the permission on these keys of the resource?
 *
 * @param account null for an anonymous caller
 */
public record Question(
    @Nullable Account account, Permission permission, Resource resource, Keys keys) {
  /** A question about the whole resource. */
  public Question(@Nullable Account account, Permission permission, Resource resource) {
    this(account, permission, resource, Keys.ALL);
  }
}
