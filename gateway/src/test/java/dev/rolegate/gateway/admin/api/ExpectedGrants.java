package dev.rolegate.gateway.admin.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuditMode;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds the {@code decided_by} of one call's events against what each change takes by the manual.
 */
record ExpectedGrants(RightsSnapshot before, RightsSnapshot after, Account caller, ApiRoute route) {
  private static final Map<String, String> BY_ACTION =
      Map.ofEntries(
          Map.entry("project.update", "iam.projects.modify"),
          Map.entry("user.update", "iam.users.modify"),
          Map.entry("bucket.create", "storage.buckets.create"),
          Map.entry("provider-group.create", "iam.groups.add-members"),
          Map.entry("provider-group.delete", "iam.groups.remove-members"),
          Map.entry("user-link.create", "iam.access-keys.create"),
          Map.entry("user-link.delete", "iam.access-keys.delete"),
          Map.entry("membership.create", "iam.groups.add-members"),
          Map.entry("membership.delete", "iam.groups.remove-members"));

  void check(JsonNode data, String story) {
    JsonNode side = data.get(data.get("after").isNull() ? "before" : "after");
    Id id = new Id(side.path("id").asText());
    World world = data.get("after").isNull() ? before.world() : after.world();
    Entity entity = world.find(Entity.class, id).orElse(null);
    if (entity == null) {
      return;
    }
    Resource guard = RightsSnapshot.anchor(world, entity);
    List<JsonNode> decidingGrants =
        Stream.concat(
                Stream.of(data.path("decided_by")), data.path("also_decided_by").valueStream())
            .toList();
    List<String> expected;
    if (route.path().matches("/v1/(tenants|adopt)")) {
      guard = world.resource(caller.tenantId());
      expected = List.of("iam.permits.create");
    } else if (route.method().equals("DELETE")
        && route.path().matches("/v1/(users|service-accounts|groups|projects)/[^/]*")) {
      guard =
          before
              .all(Resource.class)
              .filter(each -> after.world().find(Resource.class, each.id()).isEmpty())
              .findFirst()
              .orElseThrow();
      expected = List.of("iam." + guard.kind().word() + "s.delete");
    } else if (entity instanceof Boundary
        || entity instanceof Trust
        || entity instanceof SessionRevocation
        || entity instanceof AuthorizedKey) {
      if (route.path().equals("/v1/apply") && isPruned(entity)) {
        return;
      }
      expected = List.of(permissionForWayIn(data.get("action").asText(), entity));
    } else {
      expected = permissionsFor(data, entity, guard);
    }
    assertThat(decidingGrants)
        .as(story + data)
        .map(decidedBy -> decidedBy.path("permission").asText())
        .isEqualTo(expected);
    for (JsonNode decidedBy : decidingGrants) {
      Id permitId = new Id(decidedBy.get("permit").asText());
      World holding =
          before.world().find(Permit.class, permitId).isPresent() ? before.world() : after.world();
      Permit permit = holding.get(Permit.class, permitId);
      assertThat(permit.resourceId())
          .as(story + data)
          .isIn(guard.id(), guard.projectId(), guard.tenantId());
      assertThat(
              permit
                  .role()
                  .grants(Permission.named(decidedBy.get("permission").asText()).orElseThrow()))
          .as(story + data)
          .isTrue();
      assertThat(Stream.of(before, after))
          .as(story + data)
          .anyMatch(rights -> rights.world().membership(permit.groupId(), caller.id()).isPresent());
    }
  }

  /** Whether it went with its account or its group, whose own event is checked. */
  private boolean isPruned(Entity entity) {
    return after
            .world()
            .find(
                Entity.class,
                RightsSnapshot.anchor(
                        before.world().find(Entity.class, entity.id()).isPresent()
                            ? before.world()
                            : after.world(),
                        entity)
                    .id())
            .isEmpty()
        || (entity instanceof Trust trust
            && trust.groupId() != null
            && after.world().find(Group.class, trust.groupId()).isEmpty());
  }

  private String permissionForWayIn(String action, Entity entity) {
    boolean applies = route.path().equals("/v1/apply");
    return switch (action) {
      case "authorized-key.create" -> "iam.authorized-keys.upload";
      case "authorized-key.update" -> "iam.authorized-keys.modify";
      case "authorized-key.delete" -> "iam.authorized-keys.delete";
      case "trust.delete" -> "iam.access-keys.delete";
      case "boundary.create" ->
          route.path().startsWith("/v1/access-keys")
              ? "iam.access-keys.create"
              : "iam.access-keys.modify";
      case "boundary.delete" ->
          route.path().startsWith("/v1/access-keys")
              ? "iam.access-keys.delete"
              : "iam.access-keys.create";
      case "session.revoke" -> {
        Entity holder = after.world().get(Entity.class, ((SessionRevocation) entity).holderId());
        yield holder instanceof Membership
            ? "iam.groups.add-members"
            : holder instanceof AuthorizedKey
                ? "iam.authorized-keys.modify"
                : holder instanceof User && !route.path().endsWith("/revoke")
                    ? "iam.users.modify"
                    : applies ? "iam.access-keys.create" : "iam.access-keys.modify";
      }
      default -> "iam.access-keys.create";
    };
  }

  private List<String> permissionsFor(JsonNode data, Entity entity, Resource guard) {
    String action = data.get("action").asText();
    if (entity instanceof Bucket bucket) {
      return permissionsFor(before.world().find(Bucket.class, bucket.id()).orElse(null), bucket);
    }
    boolean applies = route.path().equals("/v1/apply");
    return List.of(
        switch (action) {
          case "membership.update" -> {
            Instant was = before.world().get(Membership.class, entity.id()).expiresAt();
            Instant is = ((Membership) entity).expiresAt();
            yield BY_ACTION.get(
                was != null && (is == null || is.isAfter(was))
                    ? "membership.create"
                    : "membership.delete");
          }
          case "access-key.update" -> applies ? "iam.access-keys.create" : "iam.access-keys.modify";
          case "access-key.delete" ->
              applies ? "iam." + guard.kind().word() + "s.delete" : "iam.access-keys.delete";
          case "permit.delete" ->
              guard instanceof Bucket bucket && bucket.isDeleted() && applies
                  ? "iam.groups.delete"
                  : "iam.permits.delete";
          default -> BY_ACTION.getOrDefault(action, "iam." + action.replace(".", "s."));
        });
  }

  private List<String> permissionsFor(@Nullable Bucket old, Bucket bucket) {
    if (route.path().endsWith("/swap")) {
      return List.of("iam.permits.create");
    }
    if (route.path().matches(".*/(delete|undelete|purge)")) {
      boolean soon =
          bucket.isDeleted()
              && bucket.deletion().purgeAt().isBefore(after.now().plus(Duration.ofDays(7)));
      return List.of(
          "storage.buckets." + (soon ? "purge" : bucket.isDeleted() ? "delete" : "undelete"));
    }
    List<String> permissions = new ArrayList<>();
    if (old == null) {
      permissions.add(BY_ACTION.get("bucket.create"));
    }
    if (bucket.audit() != (old == null ? AuditMode.NONE : old.audit())) {
      permissions.add("audit.settings.modify");
    }
    if (!bucket.policy().equals(old == null ? Policy.EMPTY : old.policy())) {
      boolean wentWithAGroup =
          old != null
              && old.policy().groupIds().stream()
                  .anyMatch(id -> after.world().find(Group.class, id).isEmpty());
      permissions.add(wentWithAGroup ? "iam.groups.delete" : "storage.bucket-policies.modify");
    }
    return permissions;
  }
}
