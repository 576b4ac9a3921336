package dev.rolegate.gateway.manage;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.decision.Explanation;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.problem.Suggestion;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** A caller in one world at one instant: what they may do, and what they may learn exists. */
public record Actor(Caller caller, Decider decider) {
  public World world() {
    return decider.world();
  }

  public Instant now() {
    return decider.now();
  }

  public Account account() {
    return caller.account();
  }

  public Tenant tenant() {
    return world().get(Tenant.class, account().tenantId());
  }

  /** Where the caller's key creates buckets. */
  public Project keyProject() {
    return world().get(Project.class, caller.key().projectId());
  }

  public String nameOf(Resource resource) {
    return ResourceNames.of(world(), resource);
  }

  public boolean may(Permission permission, Resource resource) {
    return decider.allows(account(), permission, resource);
  }

  public void require(Permission permission, Resource resource) {
    if (!may(permission, resource)) {
      throw lacks(permission, nameOf(resource));
    }
  }

  public void requireOperator(String act) {
    if (!new Delegation(decider).isOperator(account())) {
      throw Problem.forbidden(
          "only an operator, an admin of the tenant " + Tenant.FIRST + ", may " + act);
    }
  }

  /** Guards a way into the group. */
  public void requireAdminOfReach(Group group) {
    if (!new Delegation(decider).administersReachOf(account(), group)) {
      throw beyondReach(group);
    }
  }

  /** Guards a way into the account. */
  public void requireAdminOfReach(Account other) {
    if (!new Delegation(decider).administersReachOf(account(), other)) {
      throw beyondReach(other);
    }
  }

  public Optional<Resource> find(String name) {
    return ResourceNames.resolve(world(), account().tenantId(), name);
  }

  /**
   * The named resource, on which the caller has the permission. Whether it exists is told only to
   * those who would have the permission if it did.
   */
  public <T extends Resource> T resolve(Class<T> type, String name, Permission permission) {
    Optional<Resource> found = find(name);
    if (!may(permission, found.orElseGet(() -> scopeOf(name)))) {
      throw lacks(permission, name);
    }
    return named(type, name);
  }

  /** The named resource, where naming it takes no permission on it. */
  public <T extends Resource> T named(Class<T> type, String name) {
    Resource resource = find(name).orElseThrow(() -> absent(name));
    if (!type.isInstance(resource)) {
      throw Problem.invalid(
          name
              + " is not "
              + (type == Account.class
                  ? "a user or a service account"
                  : "a " + type.getSimpleName().toLowerCase(Locale.ROOT)));
    }
    return type.cast(resource);
  }

  /** The project in a name such as {@code service-account/ml/ingest}, or else the tenant. */
  Resource scopeOf(String name) {
    String[] parts = name.split("/", -1);
    return (parts.length > 2 ? find("project/" + parts[1]) : Optional.<Resource>empty())
        .orElseGet(this::tenant);
  }

  Problem lacks(Permission permission, String name) {
    return Problem.forbidden(Explanation.lacks(nameOf(account()), permission, name));
  }

  private Problem absent(String name) {
    Stream<String> visible =
        world().all(Resource.class, account().tenantId()).stream()
            .filter(
                resource ->
                    name.startsWith(resource.kind().word() + "/")
                        && may(Permission.IAM_PERMITS_VIEW, resource))
            .map(this::nameOf);
    return Problem.notFound(name + " does not exist" + Suggestion.didYouMean(name, visible));
  }

  private Problem beyondReach(Resource resource) {
    return Problem.forbidden(
        nameOf(account())
            + " must be an admin of everything that "
            + nameOf(resource)
            + " can reach, and is not");
  }
}
