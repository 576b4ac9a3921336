package dev.rolegate.gateway.state.audit;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.support.text.PolicyJson;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Turns changes of the access model into events: one for each entity, with its state before and
 * after.
 */
public record ChangeEvents(World before, World after, Instant now) {
  /**
   * The events for one entity. A change in another tenant, which only an operator can make, is
   * recorded in both tenants.
   *
   * @param author the author as each tenant may see them
   * @param home the author's own tenant; null for the system
   * @param decidingGrants what allowed each step of the change, in order
   */
  public List<AuditEvent> of(
      Id id,
      Function<Id, EventAuthor> author,
      @Nullable Id home,
      List<DecidingGrant> decidingGrants) {
    Entity old = before.find(Entity.class, id).orElse(null);
    Entity current = after.find(Entity.class, id).orElse(null);
    if (Objects.equals(old, current)) {
      return List.of();
    }
    Entity entity = new Change(old, current).entity();
    World world = current == null ? before : after;
    String action =
        kindOf(entity) + (old == null ? ".create" : current == null ? ".delete" : ".update");
    ObjectNode was = old == null ? null : fieldsOf(old, before);
    ObjectNode is = current == null ? null : fieldsOf(current, after);
    if (old instanceof AccessKey one
        && current instanceof AccessKey other
        && !one.sealedSecret().equals(other.sealedSecret())) {
      requireNonNull(is).put("secret_replaced", true);
    }
    EventTarget target = EventTarget.of(world, world.resource(anchorOf(entity)));
    boolean abroad = home != null && !home.equals(target.tenantId());
    DecidingGrant decidedBy = decidingGrants.isEmpty() ? null : decidingGrants.get(0);
    AuditEvent event =
        AuditEvent.ofChange(
            now,
            action,
            author.apply(target.tenantId()),
            target,
            abroad ? null : decidedBy,
            was,
            is);
    if (!abroad) {
      decidingGrants.stream()
          .skip(1)
          .forEach(
              other -> event.details().withArrayProperty("also_decided_by").add(other.toJson()));
    }
    return home == null || !abroad
        ? List.of(event)
        : List.of(
            event,
            AuditEvent.ofChange(
                now,
                action,
                author.apply(home),
                EventTarget.named(
                    home, "tenant/" + world.get(Tenant.class, target.tenantId()).name()),
                decidedBy,
                was,
                is));
  }

  private static String kindOf(Entity entity) {
    if (entity instanceof Resource resource) {
      return resource.kind().word();
    }
    return entity instanceof AccessKey
        ? "access-key"
        : entity.getClass().getSimpleName().toLowerCase(Locale.ROOT);
  }

  /** The resource whose permissions guard the entity. */
  public static Id anchorOf(Entity entity) {
    if (entity instanceof Membership membership) {
      return membership.groupId();
    }
    if (entity instanceof Permit permit) {
      return permit.resourceId();
    }
    return entity instanceof AccessKey key ? key.accountId() : entity.id();
  }

  /** The entity's fields, without a key's secret. */
  private static ObjectNode fieldsOf(Entity entity, World world) {
    Function<Id, String> name = id -> ResourceNames.of(world, world.resource(id));
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("id", entity.id().value());
    if (entity instanceof Resource resource) {
      json.put("name", resource.name());
      if (resource.projectId() != null && !(resource instanceof Project)) {
        json.put("project", name.apply(resource.projectId()));
      }
    }
    if (entity instanceof User user) {
      json.put("blocked", user.blocked());
    } else if (entity instanceof Bucket bucket) {
      Bucket.Deletion deletion = bucket.deletion();
      json.put("store", bucket.location().store())
          .put("name_in_store", bucket.location().name())
          .put("audit", bucket.audit().word())
          .put("cors", bucket.cors())
          .put("purge_at", deletion == null ? null : deletion.purgeAt().toString())
          .put("purging", deletion != null && deletion.purging())
          .set("policy", PolicyJson.of(bucket.policy(), world));
    } else if (entity instanceof Membership membership) {
      json.put("group", name.apply(membership.groupId()))
          .put("account", name.apply(membership.accountId()))
          .put("expires_at", Objects.toString(membership.expiresAt(), null));
    } else if (entity instanceof Permit permit) {
      json.put("group", name.apply(permit.groupId()))
          .put("role", permit.role().id())
          .put("resource", name.apply(permit.resourceId()));
    } else if (entity instanceof AccessKey key) {
      json.put("access_key_id", key.accessKeyId())
          .put("account", name.apply(key.accountId()))
          .put("project", name.apply(key.projectId()))
          .put("active", key.active())
          .put("expires_at", Objects.toString(key.expiresAt(), null));
    }
    return json.removeNulls();
  }
}
