package dev.rolegate.gateway.state.audit;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Login;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.support.text.Durations;
import dev.rolegate.gateway.support.text.PolicyJson;
import dev.rolegate.gateway.support.text.TrustJson;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An entity's fields as an event shows them, without a key's secret. */
final class EntityFields {
  private EntityFields() {}

  static ObjectNode of(Entity entity, World world) {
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
    } else if (entity instanceof Tenant tenant && tenant.selfServiceKeys() != null) {
      json.put("self_service_keys", Durations.format(tenant.selfServiceKeys()));
    } else if (entity instanceof ProviderGroup mapping) {
      json.put("group", name.apply(mapping.groupId()))
          .put("provider", mapping.provider())
          .put("provider_group", mapping.name());
    } else if (entity instanceof UserLink link) {
      json.put("account", name.apply(link.userId()))
          .put("issuer", link.issuer())
          .put("subject", link.subject());
    } else if (entity instanceof Login login) {
      json.put("account", name.apply(login.accountId()))
          .put("client", login.client())
          .put("expires_at", login.expiresAt().toString());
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
      if (membership.providerGroupId() != null) {
        ProviderGroup mapping = world.get(ProviderGroup.class, membership.providerGroupId());
        json.put("provider", mapping.provider()).put("provider_group", mapping.name());
      }
    } else if (entity instanceof Permit permit) {
      json.put("group", name.apply(permit.groupId()))
          .put("role", permit.role().id())
          .put("resource", name.apply(permit.resourceId()));
    } else if (entity instanceof AccessKey key) {
      json.put("access_key_id", key.accessKeyId())
          .put("account", name.apply(key.accountId()))
          .put("project", name.apply(key.projectId()))
          .put("active", key.active())
          .put("self_service", key.selfService() ? Boolean.TRUE : null)
          .put("expires_at", Objects.toString(key.expiresAt(), null));
    } else if (entity instanceof AuthorizedKey key) {
      json.put("account", name.apply(key.accountId()))
          .put("public_key", key.publicKey())
          .put("expires_at", Objects.toString(key.expiresAt(), null));
    } else if (entity instanceof Trust trust) {
      json.put("account", name.apply(trust.accountId())).setAll(TrustJson.of(trust, world));
    } else if (entity instanceof Boundary boundary) {
      json.put("account", name.apply(boundary.accountId()))
          .put("holder", holderOf(boundary.holderId(), world))
          .set("document", PolicyJson.of(boundary));
    } else if (entity instanceof SessionRevocation revocation) {
      json.put("account", name.apply(revocation.accountId()))
          .put("holder", holderOf(revocation.holderId(), world));
    }
    return json.removeNulls();
  }

  /** An access key's public id, or the id of another holder. Null for the account itself. */
  private static @Nullable String holderOf(Id holderId, World world) {
    return world.find(Account.class, holderId).isPresent()
        ? null
        : world
            .find(AccessKey.class, holderId)
            .map(AccessKey::accessKeyId)
            .orElse(holderId.value());
  }
}
