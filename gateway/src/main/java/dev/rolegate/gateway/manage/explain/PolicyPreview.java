package dev.rolegate.gateway.manage.explain;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.UserPath;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.manage.Actor;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who would gain or lose which rights under another policy. Rights that a group keeps through
 * another rule, or through a permit that the caller may view, are not listed.
 *
 * @param truncated whether more paths differ than were examined
 */
public record PolicyPreview(List<Shift> gains, List<Shift> losses, boolean truncated) {
  private static final int MAX_PATHS = 500;

  /**
   * Rights on one path.
   *
   * @param group null for everyone
   * @param members null unless the caller may view them
   * @param perUser whether the path is a user path
   */
  public record Shift(
      @Nullable String group,
      @Nullable List<String> members,
      String path,
      List<String> can,
      boolean perUser) {}

  private record Place(@Nullable Id groupId, String path, boolean perUser) {
    Predicate<Rule> isCoveredBy() {
      if (!perUser) {
        RulePath plain = new RulePath(path);
        return rule -> rule.paths().stream().anyMatch(other -> other.includes(plain));
      }
      UserPath own = new UserPath(path);
      return rule ->
          rule.paths().stream().anyMatch(own::isWithin)
              || rule.userPaths().stream().anyMatch(own::isWithin);
    }
  }

  public static PolicyPreview of(Actor actor, Bucket bucket, Policy next) {
    Map<Place, Set<String>> added = beyond(next, bucket.policy());
    Map<Place, Set<String>> removed = beyond(bucket.policy(), next);
    return new PolicyPreview(
        shifts(actor, bucket, added, bucket.policy()),
        shifts(actor, bucket, removed, next),
        Math.max(added.size(), removed.size()) > MAX_PATHS);
  }

  /** The rights that one policy states and the other does not. */
  private static Map<Place, Set<String>> beyond(Policy one, Policy other) {
    Map<Place, Set<String>> rights = spelled(one);
    spelled(other)
        .forEach((place, verbs) -> rights.getOrDefault(place, new HashSet<>()).removeAll(verbs));
    rights.values().removeIf(Set::isEmpty);
    return rights;
  }

  /** The rights that a policy states. Public ones come first, so that they are never truncated. */
  private static Map<Place, Set<String>> spelled(Policy policy) {
    Map<Place, Set<String>> rights = new LinkedHashMap<>();
    Stream.concat(policy.anonymousRules().stream(), policy.rules().stream())
        .forEach(
            rule -> {
              List<String> verbs = AccessPath.verbs(rule.roles());
              Stream.concat(
                      rule.paths().stream()
                          .map(path -> new Place(rule.groupId(), path.text(), false)),
                      rule.userPaths().stream()
                          .map(path -> new Place(rule.groupId(), path.text(), true)))
                  .forEach(
                      place ->
                          rights
                              .computeIfAbsent(place, same -> new LinkedHashSet<>())
                              .addAll(verbs));
            });
    return rights;
  }

  private static List<Shift> shifts(
      Actor actor, Bucket bucket, Map<Place, Set<String>> rights, Policy other) {
    return rights.entrySet().stream()
        .limit(MAX_PATHS)
        .map(
            right -> {
              Id groupId = right.getKey().groupId();
              Set<String> held = heldAnyway(actor, bucket, right.getKey(), other);
              return new Shift(
                  groupId == null ? null : actor.nameOf(groupId),
                  AccessPath.members(
                      actor,
                      groupId,
                      member -> !right.getKey().perUser() || member instanceof User),
                  right.getKey().path(),
                  right.getValue().stream().filter(verb -> !held.contains(verb)).toList(),
                  right.getKey().perUser());
            })
        .filter(shift -> !shift.can().isEmpty())
        .toList();
  }

  private static Set<String> heldAnyway(Actor actor, Bucket bucket, Place place, Policy policy) {
    Id groupId = place.groupId();
    Stream<Role> byRules =
        Stream.concat(
                policy.anonymousRules().stream(),
                groupId == null ? Stream.empty() : policy.rulesFor(groupId).stream())
            .filter(place.isCoveredBy())
            .flatMap(rule -> rule.roles().stream());
    Stream<Role> byPermits =
        groupId == null || !actor.may(Permission.IAM_PERMITS_VIEW, bucket)
            ? Stream.empty()
            : Stream.of(bucket.tenantId(), bucket.projectId(), bucket.id())
                .flatMap(id -> actor.world().permits(groupId, id).stream())
                .map(Permit::role);
    return Set.copyOf(AccessPath.verbs(Stream.concat(byRules, byPermits).toList()));
  }
}
