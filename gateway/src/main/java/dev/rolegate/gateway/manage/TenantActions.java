package dev.rolegate.gateway.manage;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Creates tenants, and restores their admins' access. Each tenant starts with the service account
 * {@code default/admin}.
 */
public record TenantActions(AccessKeyActions keys) {
  private static final String ADMIN = "admin";

  /** Creates a tenant with an admin key, which the operator passes on. */
  public AccessKeyActions.Issued create(Draft draft, Actor actor, String name) {
    actor.requireOperator("create tenants");
    return found(draft, name, actor.now());
  }

  /** Creates a tenant without authorization, as the first start does. */
  public AccessKeyActions.Issued found(Draft draft, String name, Instant now) {
    Founding founding = Founding.ofTenant(draft, name);
    return keys.issue(draft, founding.addAdmin(draft, ADMIN), founding.project().id(), now, null);
  }

  /** Creates an admin key for someone who has the database and the master key. */
  public AccessKeyActions.Issued recover(Draft draft, String tenantName, Instant now) {
    World world = draft.view();
    Tenant tenant = named(world, tenantName);
    Founding founding = Founding.of(world, tenant);
    List<Account> admins = new Delegation(new Decider(world, now)).lastingAdmins(tenant).toList();
    // An existing account with this name may belong to someone else, and must not be promoted.
    for (int n = 1; ; n++) {
      String name = n == 1 ? ADMIN : ADMIN + "-" + n;
      Account account =
          world.serviceAccount(founding.project().id(), name).map(Account.class::cast).orElse(null);
      if (account == null || admins.contains(account)) {
        return keys.issue(
            draft,
            account != null ? account : founding.addAdmin(draft, name),
            founding.project().id(),
            now,
            null);
      }
    }
  }

  /** Lets users make their own keys, with at most this life. Null turns that off. */
  public static Tenant setSelfServiceKeys(Draft draft, Actor actor, @Nullable Duration life) {
    Tenant tenant = actor.tenant();
    if (!Objects.equals(life, tenant.selfServiceKeys())) {
      actor.require(Permission.IAM_PERMITS_CREATE, tenant);
    }
    return draft.put(new Tenant(tenant.id(), tenant.name(), life));
  }

  public static Stream<Tenant> visible(Actor actor) {
    return actor.isOperator() ? actor.world().tenants().stream() : actor.visible(Tenant.class);
  }

  /** Any tenant, by name or id. For operators. */
  public static Tenant named(World world, String name) {
    return world
        .tenant(name)
        .or(() -> world.find(Tenant.class, new Id(name)))
        .orElseThrow(() -> Problem.notFound("the tenant " + name + " does not exist"));
  }
}
