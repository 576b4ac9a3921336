package dev.rolegate.authz.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The top of the model. Nothing is granted across tenants.
 *
 * @param selfServiceKeys the longest life of a key that a user makes for themselves; null if they
 *     may not
 */
public record Tenant(Id id, String name, @Nullable Duration selfServiceKeys)
    implements Entity, Resource {
  /** The first tenant, whose admins are the operators. */
  public static final String FIRST = "default";

  public Tenant {
    Kind.TENANT.checkName(name);
  }

  public Tenant(Id id, String name) {
    this(id, name, null);
  }

  /**
   * Twelve digits that stand for the tenant where AWS's tools expect an account number. Clients
   * keep it in their settings, so it must never be computed differently.
   */
  public String number() {
    long hash = 0;
    for (int i = 0; i < id.value().length(); i++) {
      hash = (hash * 1_000_003 + id.value().charAt(i)) % 899_999_999_959L;
    }
    return Long.toString(100_000_000_000L + hash);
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
