package dev.rolegate.gateway.manage.explain;

import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.UserPath;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.bucket.BucketActions;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One source of access to a resource: a permit, a rule or a trust, with its group.
 *
 * @param group null for everyone
 * @param resource what the permit is on, or the rule's bucket
 * @param paths a rule's paths, if the caller may view them; for one account, with its own user
 *     paths filled in
 * @param userPaths a rule's user paths, if it has any and the caller may view them
 * @param whole whether it covers every key; this is shown even if the paths are not
 * @param can which of list, download, upload, delete and manage it allows; for a trust, assume
 * @param members the group's active members, if the caller may view them
 * @param waysIn who else can act as those members, by a trust or an authorized key
 * @param boundaries what the boundaries of those accounts and their keys take away from it
 */
public record AccessPath(
    @Nullable String group,
    List<String> roles,
    String resource,
    String source,
    @Nullable List<String> paths,
    @Nullable List<String> userPaths,
    boolean whole,
    List<String> can,
    @Nullable List<String> members,
    List<String> waysIn,
    List<String> boundaries) {
  static final String ASSUME = "assume";
  static final List<Map.Entry<String, Permission>> VERBS =
      List.of(
          Map.entry("list", Permission.STORAGE_OBJECTS_LIST),
          Map.entry("download", Permission.STORAGE_OBJECTS_DOWNLOAD),
          Map.entry("upload", Permission.STORAGE_OBJECTS_UPLOAD),
          Map.entry("delete", Permission.STORAGE_OBJECTS_DELETE),
          Map.entry("manage", Permission.STORAGE_BUCKET_POLICIES_MODIFY));

  /**
   * All sources of access to the bucket's objects, or to one of them. Requires {@code
   * iam.permits.view} on the bucket.
   */
  public static Stream<AccessPath> to(Actor actor, String bucketName, Optional<String> key) {
    Bucket bucket =
        actor.resolve(Bucket.class, Kind.BUCKET.qualify(bucketName), Permission.IAM_PERMITS_VIEW);
    BucketActions.requireLive(bucket);
    Keys keys = key.<Keys>map(Keys.One::new).orElse(Keys.ANY);
    boolean showPaths = actor.may(Permission.STORAGE_BUCKET_POLICIES_VIEW, bucket);
    Stream<AccessPath> permits =
        Stream.of(bucket.tenantId(), bucket.projectId(), bucket.id())
            .flatMap(id -> actor.world().permitsOn(id).stream())
            .map(
                permit ->
                    of(actor, permit)
                        .withMembers(actor, permit.groupId(), member -> true, bucket, keys));
    Stream<AccessPath> rules =
        numbered(bucket)
            .filter(
                rule ->
                    key.isEmpty()
                        || gives(rule.getValue(), null, keys)
                        || activeMembers(actor, rule.getValue().groupId())
                            .anyMatch(member -> gives(rule.getValue(), member, keys)))
            .map(
                rule ->
                    of(actor, bucket, rule, null, showPaths)
                        .withMembers(
                            actor,
                            rule.getValue().groupId(),
                            member -> gives(rule.getValue(), member, keys),
                            bucket,
                            keys));
    return Stream.concat(permits, rules).filter(reach -> !reach.can().isEmpty());
  }

  /**
   * The sources of access to the bucket that the caller may see. Without the right to see all,
   * those are their own, the public ones, and the rules if they may view the policy.
   */
  public static Stream<AccessPath> knownTo(Actor actor, String bucketName) {
    Bucket bucket = actor.view(Bucket.class, Kind.BUCKET, bucketName);
    if (actor.may(Permission.IAM_PERMITS_VIEW, bucket)) {
      return to(actor, bucketName, Optional.empty());
    }
    boolean viewsPolicy = actor.may(Permission.STORAGE_BUCKET_POLICIES_VIEW, bucket);
    Set<Id> own = groupsOf(actor, actor.account()).collect(Collectors.toSet());
    Stream<AccessPath> permits =
        own.stream()
            .flatMap(
                groupId ->
                    Stream.of(bucket.tenantId(), bucket.projectId(), bucket.id())
                        .flatMap(id -> actor.world().permits(groupId, id).stream()))
            .map(permit -> of(actor, permit));
    Stream<AccessPath> rules =
        numbered(bucket)
            .filter(
                rule ->
                    viewsPolicy
                        || rule.getValue().isAnonymous()
                        || (own.contains(rule.getValue().groupId())
                            && gives(rule.getValue(), actor.account(), Keys.ANY)))
            .map(
                rule ->
                    of(
                        actor,
                        bucket,
                        rule,
                        viewsPolicy ? null : actor.account(),
                        viewsPolicy || !rule.getValue().isAnonymous()));
    return Stream.concat(permits, rules).filter(reach -> !reach.can().isEmpty());
  }

  /**
   * The access that the account has through its groups. For another account, only resources whose
   * permits the caller may view are included.
   */
  public static Stream<AccessPath> from(Actor actor, Account account) {
    boolean own = account.equals(actor.account());
    return groupsOf(actor, account)
        .flatMap(
            groupId ->
                Stream.concat(from(actor, groupId, account, own), trusting(actor, groupId, own)))
        .map(path -> path.narrowedFor(actor, account));
  }

  /** What the group gives its members, on resources whose permits the caller may view. */
  public static Stream<AccessPath> from(Actor actor, Group group) {
    return Stream.concat(from(actor, group.id(), null, false), trusting(actor, group.id(), false));
  }

  /** The member is null to ask about the group as a whole. */
  private static Stream<AccessPath> from(
      Actor actor, Id groupId, @Nullable Account member, boolean own) {
    World world = actor.world();
    return Stream.concat(
        world.permitsOf(groupId).stream()
            .filter(
                permit ->
                    own
                        || actor.may(
                            Permission.IAM_PERMITS_VIEW, world.resource(permit.resourceId())))
            .map(permit -> of(actor, permit)),
        world.bucketsWithRulesFor(groupId).stream()
            .filter(bucket -> own || actor.may(Permission.IAM_PERMITS_VIEW, bucket))
            .flatMap(
                bucket ->
                    numbered(bucket)
                        .filter(rule -> groupId.equals(rule.getValue().groupId()))
                        .filter(rule -> member == null || gives(rule.getValue(), member, Keys.ANY))
                        .map(
                            rule ->
                                of(
                                    actor,
                                    bucket,
                                    rule,
                                    member,
                                    own
                                        || actor.may(
                                            Permission.STORAGE_BUCKET_POLICIES_VIEW, bucket)))));
  }

  private static Stream<Id> groupsOf(Actor actor, Account account) {
    return actor.world().membershipsOf(account.id()).stream()
        .filter(membership -> membership.holdsAt(actor.now()) && !account.blocked())
        .map(Membership::groupId)
        .distinct();
  }

  private static boolean gives(Rule rule, @Nullable Account member, Keys keys) {
    return rule.pathsOf(member).stream().anyMatch(keys::areCoveredBy);
  }

  private static Stream<Map.Entry<Integer, Rule>> numbered(Bucket bucket) {
    List<Rule> rules = bucket.policy().rules();
    return IntStream.range(0, rules.size())
        .mapToObj(index -> Map.entry(index + 1, rules.get(index)));
  }

  private static AccessPath of(Actor actor, Permit permit) {
    Resource resource = actor.world().resource(permit.resourceId());
    boolean holdsBuckets =
        resource instanceof Tenant
            || resource instanceof Project
            || (resource instanceof Bucket bucket && !bucket.isDeleted());
    List<String> can = holdsBuckets ? verbs(List.of(permit.role())) : List.of();
    return new AccessPath(
        actor.nameOf(permit.groupId()),
        List.of(permit.role().id()),
        actor.nameOf(resource),
        permit.id().value(),
        null,
        null,
        true,
        can,
        null,
        List.of(),
        List.of());
  }

  private static AccessPath of(
      Actor actor,
      Bucket bucket,
      Map.Entry<Integer, Rule> numbered,
      @Nullable Account member,
      boolean showPaths) {
    Rule rule = numbered.getValue();
    return new AccessPath(
        rule.groupId() == null ? null : actor.nameOf(rule.groupId()),
        rule.roles().stream().map(Role::id).toList(),
        actor.nameOf(bucket),
        "rule " + numbered.getKey(),
        showPaths ? rule.pathsOf(member).stream().map(RulePath::text).toList() : null,
        showPaths && !rule.userPaths().isEmpty()
            ? rule.userPaths().stream().map(UserPath::text).toList()
            : null,
        rule.paths().stream().anyMatch(Keys.ALL::areCoveredBy),
        bucket.isDeleted() ? List.of() : verbs(rule.roles()),
        null,
        List.of(),
        List.of());
  }

  private AccessPath withMembers(
      Actor actor, @Nullable Id groupId, Predicate<Account> served, Bucket bucket, Keys keys) {
    List<String> names = members(actor, groupId, served);
    if (groupId == null || names == null) {
      return this;
    }
    AccountNotes notes =
        new AccountNotes(actor, activeMembers(actor, groupId).filter(served).toList());
    return new AccessPath(
        group,
        roles,
        resource,
        source,
        paths,
        userPaths,
        whole,
        can,
        names,
        notes.waysIn(),
        notes.boundaries(can, bucket, keys));
  }

  private AccessPath narrowedFor(Actor actor, Account account) {
    List<String> notes =
        AccountNotes.ofOne(actor, account, can, actor.find(resource).orElseThrow());
    return new AccessPath(
        group, roles, resource, source, paths, userPaths, whole, can, members, waysIn, notes);
  }

  /** The service accounts that the group's members may become. */
  private static Stream<AccessPath> trusting(Actor actor, Id groupId, boolean own) {
    return actor.world().trustsIn(groupId).stream()
        .filter(
            trust ->
                own
                    || actor.may(
                        Permission.IAM_ACCESS_KEYS_VIEW, actor.world().resource(trust.accountId())))
        .map(
            trust ->
                new AccessPath(
                    actor.nameOf(groupId),
                    List.of(),
                    actor.nameOf(trust.accountId()),
                    trust.id().value(),
                    null,
                    null,
                    true,
                    List.of(ASSUME),
                    null,
                    List.of(),
                    List.of()));
  }

  static List<String> verbs(List<Role> roles) {
    return VERBS.stream()
        .filter(verb -> roles.stream().anyMatch(role -> role.grants(verb.getValue())))
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Naming a group in a permit must not be a way to read who is in it. */
  static @Nullable List<String> members(
      Actor actor, @Nullable Id groupId, Predicate<Account> served) {
    if (groupId == null || !actor.mayView(actor.world().resource(groupId))) {
      return null;
    }
    return activeMembers(actor, groupId).filter(served).map(actor::nameOf).sorted().toList();
  }

  private static Stream<Account> activeMembers(Actor actor, @Nullable Id groupId) {
    return Stream.ofNullable(groupId)
        .flatMap(id -> actor.world().membersOf(id).stream())
        .filter(membership -> membership.holdsAt(actor.now()))
        .map(membership -> actor.world().get(Account.class, membership.accountId()))
        .filter(account -> !account.blocked())
        .distinct();
  }
}
