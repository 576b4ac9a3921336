package dev.rolegate.gateway.manage.accessfile;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Expiries;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.state.NameHistory;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.ChangeEvents;
import dev.rolegate.gateway.state.audit.DecidingGrant;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.audit.EventTarget;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentValue;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Stops a file from giving a deleted entity's rights to a new one of the same name, if its creator
 * could not have granted them. Every method blocks.
 *
 * @param accepted the names that the caller has confirmed
 */
public record ReusedNameCheck(NameHistory history, Set<String> accepted) {
  /** Throws unless every reused name that gains rights is accepted. Returns a warning for each. */
  List<String> check(DocumentValue file, List<Change> changes, World before, Actor actor) {
    Map<String, String> found = new TreeMap<>();
    Delegation rights = new Delegation(new Decider(before, actor.now()));
    for (NameHistory.Namesake namesake : history.namesakesIn(actor.tenant().id())) {
      Resource resource = actor.world().find(Resource.class, namesake.resourceId()).orElse(null);
      Account maker = before.find(Account.class, namesake.makerId()).orElse(null);
      if (resource == null
          || namesake.makerId().equals(actor.account().id())
          || (maker != null && rights.isAdmin(maker, actor.tenant()))) {
        continue;
      }
      String name = actor.nameOf(resource);
      if (resource instanceof Account account) {
        String made =
            namesake.entityId().equals(account.id())
                ? "was made or renamed"
                : "has a "
                    + (actor.world().find(Trust.class, namesake.entityId()).isPresent()
                        ? "trust"
                        : "key")
                    + " that was made";
        groupsJoined(account, changes, actor.world())
            .filter(group -> maker == null || !rights.mayAddMembers(maker, group, actor.world()))
            .findFirst()
            .ifPresent(
                group ->
                    found.putIfAbsent(
                        name,
                        "%s %s by someone who could not have put it in %s, after an earlier account with that name was removed from a group, renamed or deleted"
                            .formatted(name, made, actor.nameOf(group))));
      } else if (resource instanceof Group group) {
        if (groupsTrusted(changes).anyMatch(group.id()::equals)
            && (maker == null || !rights.mayAddMembers(maker, group, actor.world()))) {
          found.put(
              name,
              name
                  + " got a member while no account trusted it, from someone who could not have"
                  + " added one under this trust");
        }
      } else if (!statesProject(file, resource)
          && changes.stream().anyMatch(change -> addsTo(resource, change, actor.world()))) {
        found.put(
            name,
            name
                + (resource instanceof Bucket
                    ? " replaces a bucket of another project, and was made by someone who could not"
                        + " have made it there"
                    : " has the former name of another project, and was renamed by someone who is"
                        + " not an admin of the tenant"));
      }
    }
    if (!accepted.containsAll(found.keySet())) {
      String names = String.join(",", found.keySet());
      throw Problem.conflict(
          String.join("; ", found.values())
              + ". Nothing was changed. `rolegate audit list --resource NAME` shows who did it."
              + " Delete what they made, or go on with `--accept-namesakes "
              + names
              + "` (in the API: accept_namesakes="
              + names
              + ")");
    }
    return List.copyOf(found.values());
  }

  /**
   * Remembers the accepted names, so that they are not questioned again. Only a tenant admin's
   * confirmation is remembered.
   */
  public void remember(Management management, Actor actor, EventOrigin origin) {
    if (accepted.isEmpty()
        || !new Delegation(actor.decider()).isAdmin(actor.account(), actor.tenant())) {
      return;
    }
    Map<Id, List<NameHistory.Namesake>> byResource =
        history.namesakesIn(actor.tenant().id()).stream()
            .collect(Collectors.groupingBy(NameHistory.Namesake::resourceId));
    List<Resource> resources =
        byResource.keySet().stream()
            .flatMap(id -> actor.world().find(Resource.class, id).stream())
            .filter(resource -> accepted.contains(actor.nameOf(resource)))
            .toList();
    management
        .state()
        .change(
            transaction -> {
              for (Resource resource : resources) {
                requireNonNull(byResource.get(resource.id()))
                    .forEach(
                        namesake -> NameHistory.removeNamesake(transaction, namesake.entityId()));
                transaction.record(
                    AuditEvent.ofChange(
                        management.now(),
                        "namesake.accept",
                        actor.caller().asAuthor(actor.world(), resource.tenantId(), origin),
                        EventTarget.of(actor.world(), resource),
                        DecidingGrant.of(
                            actor.decider(),
                            new Question(
                                actor.account(), Permission.IAM_PERMITS_CREATE, actor.tenant())),
                        null,
                        JsonNodeFactory.instance.objectNode().put("id", resource.id().value())));
              }
              return resources;
            });
  }

  private static Stream<Id> groupsTrusted(List<Change> changes) {
    return changes.stream()
        .flatMap(
            change ->
                change.after() instanceof Trust trust
                    ? Stream.ofNullable(trust.groupId())
                    : Stream.empty());
  }

  /** The groups that the account joins, and those of its groups that become trusted. */
  private static Stream<Group> groupsJoined(Account account, List<Change> changes, World world) {
    Stream<Group> trusted =
        groupsTrusted(changes)
            .filter(
                id ->
                    world.membershipsOf(account.id()).stream()
                        .map(Membership::groupId)
                        .anyMatch(id::equals))
            .map(id -> world.get(Group.class, id));
    return Stream.concat(
        trusted,
        changes.stream()
            .flatMap(
                change ->
                    change.after() instanceof Membership membership
                            && membership.accountId().equals(account.id())
                            && (!(change.before() instanceof Membership old)
                                || Expiries.isLater(membership.expiresAt(), old.expiresAt()))
                        ? world.find(Group.class, membership.groupId()).stream()
                        : Stream.empty()));
  }

  /** A file that names a bucket's project has been checked against it, and so means this bucket. */
  private static boolean statesProject(DocumentValue file, Resource resource) {
    return resource instanceof Bucket
        && !file.get("buckets").get(resource.name()).get("project").isAbsent();
  }

  /** Whether the change makes or grants something on the bucket, or in the project. */
  private static boolean addsTo(Resource scope, Change change, World world) {
    Entity entity = change.after();
    if (entity == null || world.find(Entity.class, entity.id()).isEmpty()) {
      return false;
    }
    return Stream.concat(
            Stream.of(ChangeEvents.anchorOf(entity)),
            entity instanceof Membership membership
                ? Stream.of(membership.accountId())
                : Stream.empty())
        .map(world::resource)
        .anyMatch(
            resource ->
                scope.id().equals(resource.id()) || scope.id().equals(resource.projectId()));
  }
}
