package dev.rolegate.gateway.state.audit;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Login;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.World;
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
    // A revocation is removed only with its holder, which has its own event.
    // A link changes only in the time of its last sign-in.
    if (Objects.equals(old, current)
        || (old instanceof SessionRevocation && current == null)
        || (old instanceof UserLink && current != null)) {
      return List.of();
    }
    Entity entity = new Change(old, current).entity();
    World world = current == null ? before : after;
    String action =
        entity instanceof SessionRevocation
            ? "session.revoke"
            : kindOf(entity) + (old == null ? ".create" : current == null ? ".delete" : ".update");
    ObjectNode was = old == null ? null : EntityFields.of(old, before);
    ObjectNode is = current == null ? null : EntityFields.of(current, after);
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
    if (entity instanceof Login) {
      return "sign-in";
    }
    return entity
        .getClass()
        .getSimpleName()
        .replaceAll("(?<=.)([A-Z])", "-$1")
        .toLowerCase(Locale.ROOT);
  }

  /** The resource whose permissions guard the entity. */
  public static Id anchorOf(Entity entity) {
    if (entity instanceof Membership membership) {
      return membership.groupId();
    }
    if (entity instanceof ProviderGroup mapping) {
      return mapping.groupId();
    }
    if (entity instanceof UserLink link) {
      return link.userId();
    }
    if (entity instanceof Login login) {
      return login.accountId();
    }
    if (entity instanceof Permit permit) {
      return permit.resourceId();
    }
    if (entity instanceof AuthorizedKey key) {
      return key.accountId();
    }
    if (entity instanceof Trust trust) {
      return trust.accountId();
    }
    if (entity instanceof Boundary boundary) {
      return boundary.accountId();
    }
    if (entity instanceof SessionRevocation revocation) {
      return revocation.accountId();
    }
    return entity instanceof AccessKey key ? key.accountId() : entity.id();
  }
}
