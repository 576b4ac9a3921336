package dev.rolegate.gateway.accessfile;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.World;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * One change in words.
 *
 * @param action {@code create}, {@code update} or {@code delete}
 * @param details lines on what changed inside it, each starting with {@code +} or {@code -}
 */
public record Difference(String action, String kind, String name, List<String> details) {
  static Difference of(Change change, World before, World after) {
    Entity entity = change.entity();
    String action =
        change.before() == null ? "create" : change.after() == null ? "delete" : "update";
    World world = change.after() == null ? before : after;
    Function<Id, String> name = id -> ResourceNames.of(world, world.resource(id));
    if (entity instanceof Membership membership) {
      return new Difference(
          action,
          "member",
          name.apply(membership.accountId()) + " in " + name.apply(membership.groupId()),
          List.of());
    }
    if (entity instanceof Permit permit) {
      return new Difference(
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
      return new Difference(
          action,
          "access-key",
          key.accessKeyId() + " of " + name.apply(key.accountId()),
          List.of());
    }
    Resource resource = (Resource) entity;
    return new Difference(
        action,
        resource.kind().word(),
        ResourceNames.of(world, resource),
        rules(change, before, after));
  }

  private static List<String> rules(Change change, World before, World after) {
    List<Rule> old = change.before() instanceof Bucket bucket ? bucket.policy().rules() : List.of();
    List<Rule> now = change.after() instanceof Bucket bucket ? bucket.policy().rules() : List.of();
    return Stream.concat(
            old.stream()
                .filter(rule -> !now.contains(rule))
                .map(rule -> "- " + inWords(rule, before, after)),
            now.stream()
                .filter(rule -> !old.contains(rule))
                .map(rule -> "+ " + inWords(rule, before, after)))
        .toList();
  }

  private static String inWords(Rule rule, World before, World after) {
    Id id = rule.groupId();
    String whom =
        id == null
            ? "everyone"
            : "group/"
                + after.find(Group.class, id).orElseGet(() -> before.get(Group.class, id)).name();
    return "rule: " + rule.roles() + " on " + rule.paths() + " for " + whom;
  }
}
