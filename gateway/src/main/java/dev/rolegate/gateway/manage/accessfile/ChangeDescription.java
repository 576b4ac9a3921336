package dev.rolegate.gateway.manage.accessfile;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.AuditMode;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Login;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.support.text.Durations;
import dev.rolegate.gateway.support.text.PolicyJson;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One change in words.
 *
 * @param action {@code create}, {@code update} or {@code delete}
 * @param details lines on what changed inside it, each starting with {@code +} or {@code -}
 */
public record ChangeDescription(String action, String kind, String name, List<String> details) {
  /** One description for each entity that ended up different. */
  static List<ChangeDescription> of(List<Change> changes, World before, World after) {
    return changes.stream()
        .map(change -> change.entity().id())
        .distinct()
        .map(
            id ->
                new Change(
                    before.find(Entity.class, id).orElse(null),
                    after.find(Entity.class, id).orElse(null)))
        .filter(change -> !Objects.equals(change.before(), change.after()))
        .filter(
            change ->
                !(change.entity() instanceof SessionRevocation || change.entity() instanceof Login))
        .map(change -> of(change, before, after))
        .toList();
  }

  private static ChangeDescription of(Change change, World before, World after) {
    Entity entity = change.entity();
    String action =
        change.before() == null ? "create" : change.after() == null ? "delete" : "update";
    World world = change.after() == null ? before : after;
    Function<Id, String> name = id -> ResourceNames.of(world, world.resource(id));
    if (entity instanceof Membership membership) {
      return new ChangeDescription(
          action,
          "member",
          name.apply(membership.accountId())
              + " in "
              + name.apply(membership.groupId())
              + (membership.isDirect() ? "" : " by a provider group"),
          details(change, before, after));
    }
    if (entity instanceof ProviderGroup mapping) {
      return new ChangeDescription(
          action,
          "provider-group",
          mapping.name() + " of " + mapping.provider() + " in " + name.apply(mapping.groupId()),
          List.of());
    }
    if (entity instanceof Permit permit) {
      return new ChangeDescription(
          action,
          "permit",
          permit.role()
              + " on "
              + name.apply(permit.resourceId())
              + " for "
              + name.apply(permit.groupId()),
          List.of());
    }
    if (entity instanceof AccessKey key) {
      return new ChangeDescription(
          action,
          "access-key",
          key.accessKeyId() + " of " + name.apply(key.accountId()),
          details(change, before, after));
    }
    if (entity instanceof AuthorizedKey key) {
      return new ChangeDescription(
          action,
          "authorized-key",
          key.id() + " of " + name.apply(key.accountId()),
          details(change, before, after));
    }
    if (entity instanceof Trust trust) {
      return new ChangeDescription(
          action,
          "trust",
          "of " + name.apply(trust.accountId()) + " in " + trust.inWords(world),
          List.of());
    }
    if (entity instanceof Boundary boundary) {
      String key =
          world
              .find(AccessKey.class, boundary.holderId())
              .map(found -> found.accessKeyId() + " of ")
              .orElse("");
      return new ChangeDescription(
          action,
          "boundary",
          "of " + key + name.apply(boundary.accountId()),
          details(change, before, after));
    }
    Resource resource = (Resource) entity;
    return new ChangeDescription(
        action,
        resource.kind().word(),
        ResourceNames.of(world, resource),
        details(change, before, after));
  }

  private static List<String> details(Change change, World before, World after) {
    Set<String> old = facts(change.before(), before);
    Set<String> now = facts(change.after(), after);
    List<String> details = new ArrayList<>();
    old.stream()
        .filter(fact -> !now.contains(fact) && change.after() != null)
        .forEach(fact -> details.add("- " + fact));
    now.stream().filter(fact -> !old.contains(fact)).forEach(fact -> details.add("+ " + fact));
    if (change.before() instanceof AccessKey one
        && change.after() instanceof AccessKey other
        && !one.sealedSecret().equals(other.sealedSecret())) {
      details.add("+ a new secret");
    }
    return details;
  }

  /** The entity's details that are shown beside its name. */
  private static Set<String> facts(@Nullable Entity entity, World world) {
    Set<String> facts = new LinkedHashSet<>();
    Instant expiry =
        entity instanceof Membership membership
            ? membership.expiresAt()
            : entity instanceof AccessKey key
                ? key.expiresAt()
                : entity instanceof AuthorizedKey key ? key.expiresAt() : null;
    if (expiry != null) {
      facts.add("expires at " + expiry);
    }
    if (entity instanceof User user && user.blocked()) {
      facts.add("blocked");
    }
    if (entity instanceof Tenant tenant && tenant.selfServiceKeys() != null) {
      facts.add("self_service_keys: " + Durations.format(tenant.selfServiceKeys()));
    }
    if (entity instanceof Boundary boundary) {
      JsonNode statements = PolicyJson.of(boundary).path("Statement");
      (statements.isArray() ? statements : List.of(statements))
          .forEach(statement -> facts.add(statement.toString()));
    }
    if (entity instanceof Bucket bucket) {
      if (bucket.audit() != AuditMode.NONE) {
        facts.add("audit: " + bucket.audit().word());
      }
      bucket.policy().rules().forEach(rule -> facts.add(inWords(rule, world)));
    }
    return facts;
  }

  private static String inWords(Rule rule, World world) {
    String whom =
        rule.groupId() == null
            ? "everyone"
            : ResourceNames.of(world, world.resource(rule.groupId()));
    String own = "each user's " + rule.userPaths();
    String paths =
        rule.userPaths().isEmpty()
            ? rule.paths().toString()
            : rule.paths().isEmpty() ? own : rule.paths() + " and " + own;
    return "rule: " + rule.roles() + " on " + paths + " for " + whom;
  }
}
