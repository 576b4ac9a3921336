package dev.rolegate.gateway.manage.accessfile;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuditMode;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.support.text.Durations;
import dev.rolegate.gateway.support.text.PolicyJson;
import dev.rolegate.gateway.support.text.TrustJson;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * Writes a tenant as an access file, in a stable order. Access keys, deleted buckets and what
 * providers decide are left out.
 */
public record AccessFileExport(Actor actor, String defaultStore) {
  /**
   * Requires viewing the whole tenant, because a partial export applied with prune would remove the
   * rest.
   */
  public ObjectNode document() {
    actor.require(Permission.IAM_PERMITS_VIEW, actor.tenant());
    actor.require(Permission.STORAGE_BUCKET_POLICIES_VIEW, actor.tenant());
    ObjectNode file = JsonNodeFactory.instance.objectNode();
    Duration ownKeys = actor.tenant().selfServiceKeys();
    if (ownKeys != null) {
      file.put("self_service_keys", Durations.format(ownKeys));
    }
    sorted(Project.class).map(Project::name).forEach(file.putArray("projects")::add);
    ArrayNode users = file.putArray("users");
    sorted(User.class).filter(this::isStated).map(this::account).forEach(users::add);
    sorted(ServiceAccount.class).map(this::account).forEach(file.putArray("service_accounts")::add);
    ObjectNode groups = file.putObject("groups");
    sorted(Group.class).forEach(group -> group(group, groups.putObject(group.name())));
    ObjectNode buckets = file.putObject("buckets");
    sorted(Bucket.class)
        .filter(bucket -> !bucket.isDeleted())
        .forEach(bucket -> bucket(bucket, buckets.putObject(bucket.name())));
    sorted(ServiceAccount.class)
        .flatMap(
            account ->
                actor.world().authorizedKeysOf(account.id()).stream()
                    .sorted(Comparator.comparing(AuthorizedKey::publicKey)))
        .forEach(
            key ->
                file.withArrayProperty("authorized_keys")
                    .addObject()
                    .put("account", actor.nameOf(key.accountId()))
                    .put("public_key", key.publicKey())
                    .put("expires_at", Objects.toString(key.expiresAt(), null))
                    .removeNulls());
    return file;
  }

  /** A linked user belongs in the file only if an admin has decided something about them. */
  private boolean isStated(User user) {
    World world = actor.world();
    return world.linkOf(user.id()).isEmpty()
        || user.blocked()
        || world.boundaryOf(user.id()).isPresent()
        || world.membershipsOf(user.id()).stream().anyMatch(Membership::isDirect)
        || !world.permitsOn(user.id()).isEmpty();
  }

  /** A bare name, unless there is more to say. */
  private JsonNode account(Account account) {
    World world = actor.world();
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("name", bare(account.id()));
    if (account.blocked()) {
      json.put("blocked", true);
    }
    world.trustsOf(account.id()).stream()
        .sorted(Comparator.comparing(trust -> trust.inWords(world)))
        .forEach(trust -> json.withArrayProperty("trust").add(TrustJson.of(trust, world)));
    world
        .boundaryOf(account.id())
        .ifPresent(boundary -> json.set("boundary", PolicyJson.of(boundary)));
    return json.size() == 1 ? json.path("name") : json;
  }

  private void bucket(Bucket bucket, ObjectNode json) {
    json.put("project", bare(bucket.projectId()));
    if (!bucket.location().store().equals(defaultStore)) {
      json.put("store", bucket.location().store());
    }
    if (bucket.audit() != AuditMode.NONE) {
      json.put("audit", bucket.audit().word());
    }
    json.set("policy", PolicyJson.of(bucket.policy(), actor.world()));
  }

  private void group(Group group, ObjectNode json) {
    if (group.projectId() != null) {
      json.put("project", bare(group.projectId()));
    }
    actor.world().providerGroupsOf(group.id()).stream()
        .sorted(Comparator.comparing(ProviderGroup::provider).thenComparing(ProviderGroup::name))
        .forEach(
            mapping ->
                json.withArrayProperty("provider_groups")
                    .addObject()
                    .put("provider", mapping.provider())
                    .put("group", mapping.name()));
    actor.world().membersOf(group.id()).stream()
        .filter(Membership::isDirect)
        .sorted(Comparator.comparing(membership -> actor.nameOf(membership.accountId())))
        .forEach(
            membership -> {
              String account = actor.nameOf(membership.accountId());
              Instant until = membership.expiresAt();
              json.withArrayProperty("members")
                  .add(
                      until == null
                          ? json.textNode(account)
                          : json.objectNode()
                              .put("account", account)
                              .put("expires_at", until.toString()));
            });
    actor.world().permitsOf(group.id()).stream()
        .filter(permit -> !NamedEntities.isOnDeletedBucket(permit, actor.world()))
        .sorted(
            Comparator.comparing(permit -> actor.nameOf(permit.resourceId()) + " " + permit.role()))
        .forEach(
            permit ->
                json.withArrayProperty("permits")
                    .addObject()
                    .put("role", permit.role().id())
                    .put("resource", actor.nameOf(permit.resourceId())));
  }

  private <T extends Resource> Stream<T> sorted(Class<T> type) {
    return actor.world().all(type, actor.tenant().id()).stream()
        .sorted(Comparator.comparing(actor::nameOf));
  }

  /** The name without its kind. */
  private String bare(Id id) {
    String name = actor.nameOf(id);
    return name.substring(name.indexOf('/') + 1);
  }
}
