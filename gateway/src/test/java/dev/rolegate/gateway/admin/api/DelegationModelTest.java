package dev.rolegate.gateway.admin.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.SessionRevocation;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.audit.AuditQuery;
import dev.rolegate.gateway.support.problem.Problem;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Random sequences of admin calls by callers of every rank, with the model's invariants checked
 * after each.
 */
class DelegationModelTest {
  private static final int SEQUENCES = 25;
  private static final int CALLS = 340;
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Pattern ID = Pattern.compile("(?<!by |source\":\")\\b[a-z-]+-[0-9a-f]{24}");
  private static final Pattern NAME = Pattern.compile("n[0-9]{6}x");

  /** Names that start with $ are made afresh for each tenant. */
  private static final String TENANT =
      """
      projects: [$p, $q]
      users: [$boss, $lead, $keeper, $editor, $viewer, $policy, $nobody]
      service_accounts: [$p/$job, {name: $p/$strong, trust: [{group: $trusted}]}, {name: $q/$other, trust: [{provider: cluster, subject: pod}]}]
      buckets: {$b: {project: $p}, $c: {project: $q, policy: [{paths: ["a/*"], roles: [storage.editor], group: $ruled}]}}
      groups:
        admins: {members: [user/$boss]}
        editors: {members: [user/$editor]}
        viewers: {members: [user/$viewer]}
        $leads: {members: [user/$lead], permits: [{role: admin, resource: project/$p}, {role: admin, resource: group/$ruled}, {role: admin, resource: user/$editor}]}
        $keepers: {members: [user/$keeper], permits: [{role: admin, resource: bucket/$b}]}
        $policies: {members: [user/$policy], permits: [{role: storage.bucket-policy-editor, resource: project/$q}]}
        $local: {project: $p, members: [service-account/$p/$job], permits: [{role: storage.editor, resource: bucket/$b}]}
        $wide: {members: [service-account/$p/$strong], permits: [{role: editor, resource: project/$q}]}
        $trusted: {project: $p}
        $ruled: {members: [service-account/$q/$other]}
        $movers: {members: [service-account/$q/$other, service-account/$p/$strong], permits: [{role: storage.object-editor, resource: tenant}]}
      """;

  @TempDir Path folder;

  private final Set<String> succeeded = new TreeSet<>();
  private final Set<String> forbidden = new TreeSet<>();
  private final Set<String> applied = new TreeSet<>();

  @Test
  void nobodyGainsARightAKeyOrASightAndNoTenantLosesItsLastAdmin() throws IOException {
    List<String> routes = List.of();
    try (TestStore store = new TestStore(folder)) {
      try (Installation site = store.install()) {
        logOut(site);
      }
      for (int seed = 1; seed <= SEQUENCES; seed++) {
        try (Installation site = store.install()) {
          runSequence(site, seed);
          assertThat(site.stored().entities())
              .containsExactlyInAnyOrderElementsOf(site.world().entities());
          routes = site.routes.stream().map(DelegationModelTest::line).toList();
        }
      }
    }
    assertThat(succeeded).as("routes that some call got through").containsAll(routes);
    assertThat(applied)
        .as("what some file pruned")
        .contains(
            "user.delete",
            "service-account.delete",
            "group.delete",
            "membership.delete",
            "permit.delete",
            "access-key.delete");
    assertThat(forbidden)
        .as("routes that change something and refused somebody")
        .containsAll(
            routes.stream()
                .filter(line -> !line.startsWith("GET") && !line.endsWith("console-links"))
                .toList());
  }

  private void runSequence(Installation site, int seed) {
    populate(site, site.firstKey);
    String founded =
        site.call(site.firstKey, "POST /v1/tenants", "name: " + RandomCalls.fresh())
            .at("/admin_key/access_key_id")
            .asText();
    populate(site, site.world().accessKey(founded).orElseThrow());
    Random random = new Random(seed);
    RandomCalls calls = new RandomCalls(site, random);

    for (int step = 0; step < CALLS; step++) {
      site.pass(Duration.ofSeconds(1));
      RightsSnapshot before = new RightsSnapshot(site.world(), site.now());
      AccessKey key =
          calls.pick(
              calls
                  .sorted(AccessKey.class)
                  .filter(
                      each ->
                          Caller.holding(each.accessKeyId(), before.world(), before.now())
                              .filter(
                                  holder -> holder.boundaries().isEmpty() || random.nextInt(5) == 0)
                              .isPresent())
                  .toList());
      Account caller = before.world().get(Account.class, key.accountId());
      RandomCalls.Drawn call = calls.next(caller);
      String answer;
      try {
        answer = site.call(key, call.route(), call.id(), call.query(), call.body()).toString();
        succeeded.add(line(call.route()));
      } catch (Problem problem) {
        answer = problem.getMessage();
        assertThat(site.world()).as("a refused call changes nothing").isSameAs(before.world());
        if (problem.type() == Problem.Type.FORBIDDEN) {
          forbidden.add(line(call.route()));
        }
      }
      String story =
          "seed %d, call %d, by %s: %s%nanswered %s%n"
              .formatted(seed, step, ResourceNames.of(before.world(), caller), call, answer);
      RightsSnapshot after = new RightsSnapshot(site.world(), site.now());
      if (call.route().path().equals("/v1/audit-events")) {
        checkEventsSeen(before, caller, answer, story);
      } else {
        checkSight(before, after, caller, call, answer, story);
      }
      if (after.world() != before.world()) {
        assertThat(Caller.of(key, before.world()).boundaries().isEmpty())
            .as(story + "changed under a boundary")
            .isTrue();
        checkTenantsStayApart(before, after, caller, story);
        checkGains(before, after, caller, story);
        checkEventsWritten(site, before, after, caller, call.route(), story);
        assertThat(after.all(Tenant.class))
            .as(story + "every tenant keeps an admin")
            .allMatch(after::hasAdminForGood);
      }
      checkTransfers(site, before, caller, call, answer, story);
      if (step % 50 == 49) {
        site.purge();
      }
    }
    pruneAtRandom(site, calls, new Random(seed));
  }

  /** Only a login can log out, and the random calls are made with keys. */
  private void logOut(Installation site) {
    site.apply(
        site.firstKey,
        "groups: {viewers: {provider_groups: [{provider: company, group: all}]}}",
        Map.of());
    Caller person = site.signIn(site.person("person", Map.of("email", "person", "groups", "all")));
    ApiRoute route = site.route("POST /v1/logout");
    site.call(person, route, "", Map.of(), "");
    assertThat(person.in(site.world(), site.now())).isEmpty();
    succeeded.add(line(route));
  }

  /** A random file names too little to be applied with prune, so this one leaves out a little. */
  private void pruneAtRandom(Installation site, RandomCalls calls, Random random) {
    site.pass(Duration.ofSeconds(1));
    RightsSnapshot before = new RightsSnapshot(site.world(), site.now());
    AccessKey key =
        calls
            .sorted(AccessKey.class)
            .filter(
                each ->
                    each.active()
                        && each.expiresAt() == null
                        && before.world().boundaryOf(each.id()).isEmpty())
            .filter(
                each ->
                    new Delegation(new Decider(before.world(), before.now()))
                        .lastingAdmins(before.world().tenant(Tenant.FIRST).orElseThrow())
                        .anyMatch(admin -> admin.id().equals(each.accountId())))
            .findFirst()
            .orElseThrow();
    Account caller = before.world().get(Account.class, key.accountId());
    String own = ResourceNames.of(before.world(), caller);
    ObjectNode file = (ObjectNode) site.call(key, "GET /v1/export", "");
    file.remove(List.of("users", "service_accounts", "buckets"));
    file.withObjectProperty("groups")
        .removeIf(group -> !group.toString().contains(own) && random.nextBoolean());

    site.apply(key, file.toString(), Map.of("prune", "true"));

    checkEventsWritten(
        site,
        before,
        new RightsSnapshot(site.world(), site.now()),
        caller,
        site.route("POST /v1/apply"),
        "pruning by " + file);
  }

  /** Whoever sets a transfer going, or verifies it, could have done all of it themselves. */
  private static void checkTransfers(
      Installation site,
      RightsSnapshot rights,
      Account caller,
      RandomCalls.Drawn call,
      String answer,
      String story) {
    if (line(call.route()).matches("(POST|PUT) /v1/transfers(?!.*stop).*")
        && answer.startsWith("{")) {
      boolean verifies = call.route().path().endsWith("/verify");
      Transfer.Plan plan =
          site.services
              .transfers()
              .transfers()
              .find(caller.tenantId(), parse(answer).get(verifies ? "transfer" : "name").asText())
              .orElseThrow()
              .plan();
      BiPredicate<Transfer.Side, Permission> holds =
          (side, permission) ->
              rights.has(caller, permission, rights.world().get(Bucket.class, side.bucketId()))
                  || Stream.of(caller, null)
                      .flatMap(who -> rights.held(who, rights.now()).stream())
                      .anyMatch(
                          holding ->
                              holding.resourceId().equals(side.bucketId())
                                  && "*".equals(holding.path())
                                  && holding.role().grants(permission));
      assertThat(
              holds.test(plan.from(), Permission.STORAGE_OBJECTS_LIST)
                  && holds.test(plan.from(), Permission.STORAGE_OBJECTS_DOWNLOAD)
                  && holds.test(
                      plan.to(),
                      verifies
                          ? Permission.STORAGE_OBJECTS_DOWNLOAD
                          : Permission.STORAGE_OBJECTS_UPLOAD)
                  && (verifies
                      || !plan.deletesExtra()
                      || holds.test(plan.to(), Permission.STORAGE_OBJECTS_DELETE)))
          .as(story)
          .isTrue();
    }
  }

  /**
   * Each entity that changed has an event among the latest, which names the caller and what allowed
   * that very change.
   */
  private void checkEventsWritten(
      Installation site,
      RightsSnapshot before,
      RightsSnapshot after,
      Account caller,
      ApiRoute route,
      String story) {
    Set<Entity> changed = new HashSet<>(before.world().entities());
    changed.removeAll(Set.copyOf(after.world().entities()));
    // One that goes with its key or its account has no event.
    changed.removeIf(SessionRevocation.class::isInstance);
    after
        .all(Entity.class)
        .filter(
            entity -> !before.world().find(Entity.class, entity.id()).equals(Optional.of(entity)))
        .forEach(changed::add);
    List<JsonNode> told =
        site
            .services
            .audit()
            .log()
            .find(
                new AuditQuery(
                    caller.tenantId(),
                    Set.of(caller.tenantId()),
                    before.now(),
                    null,
                    Map.of(),
                    true),
                Long.MAX_VALUE,
                1000)
            .entries()
            .stream()
            .map(entry -> parse(entry.json()).get("data"))
            .toList();
    assertThat(changed)
        .as(story + "audited")
        .allSatisfy(
            entity ->
                assertThat(told)
                    .anySatisfy(
                        data -> {
                          assertThat(
                                  data.get(data.get("after").isNull() ? "before" : "after")
                                      .get("id")
                                      .asText())
                              .isEqualTo(entity.id().value());
                          assertThat(data.get("account_id").asText())
                              .isEqualTo(caller.id().value());
                        }));
    told.forEach(data -> new ExpectedGrants(before, after, caller, route).check(data, story));
    if (route.path().equals("/v1/apply")) {
      told.forEach(data -> applied.add(data.get("action").asText()));
    }
  }

  /**
   * Whoever sees an event may view those of its resource. Of one that is gone, they may view some.
   */
  private static void checkEventsSeen(
      RightsSnapshot rights, Account caller, String answer, String story) {
    for (JsonNode event :
        answer.startsWith("{") ? parse(answer).get("items") : List.<JsonNode>of()) {
      assertThat(event.get("source").asText()).as(story).endsWith(caller.tenantId().value());
      Optional<Resource> resource =
          rights.world().find(Resource.class, new Id(event.at("/data/resource_id").asText()));
      assertThat(resource.map(Stream::of).orElseGet(() -> rights.all(Resource.class)))
          .as(story)
          .anyMatch(each -> rights.has(caller, Permission.AUDIT_EVENTS_VIEW, each));
    }
  }

  private static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static void populate(Installation site, AccessKey admin) {
    Map<String, String> names = new HashMap<>();
    site.call(
        admin,
        "POST /v1/apply",
        Pattern.compile("\\$[a-z]+")
            .matcher(TENANT)
            .replaceAll(
                match -> names.computeIfAbsent(match.group(), word -> RandomCalls.fresh())));
    for (Account account :
        site.world().all(Account.class, site.world().resource(admin.accountId()).tenantId())) {
      site.pass(Duration.ofSeconds(1));
      site.call(admin, "POST /v1/access-keys", "account: " + account.id());
    }
    site.call(
        admin,
        "POST /v1/authorized-keys",
        "{account: %s/%s, public_key: %s, expires_at: %s}"
            .formatted(
                names.get("$p"),
                names.get("$strong"),
                RecordJson.toJson(RandomCalls.publicKey()),
                site.now().plusSeconds(60)));
    if (site.world()
        .tenant(Tenant.FIRST)
        .orElseThrow()
        .id()
        .equals(site.world().resource(admin.accountId()).tenantId())) {
      for (String group : List.of("$local", "$wide")) {
        site.call(
            admin,
            "POST /v1/provider-groups",
            "{group: %s, provider: company, provider_group: all}".formatted(names.get(group)));
      }
      for (String user : List.of("$editor", "$viewer", "$nobody")) {
        site.call(
            admin,
            "PUT /v1/users/{id}/link",
            names.get(user),
            "{provider: company, subject: %s}".formatted(RandomCalls.fresh()));
      }
    }
    site.call(admin, "POST /v1/audit-exports", "bucket: " + names.get("$c"));
    site.call(
        admin,
        "POST /v1/transfers",
        "{name: %s, from: %s, to: %s, account: %s/%s}"
            .formatted(
                RandomCalls.fresh(),
                names.get("$b"),
                names.get("$c"),
                names.get("$p"),
                names.get("$strong")));
  }

  /**
   * Whatever anyone holds now or later that they would not have held, the caller was entitled to
   * give. So is all behind an account that was opened further: by a key that gained life, a trust,
   * a trusted group or a boundary that changed.
   */
  private static void checkGains(
      RightsSnapshot before, RightsSnapshot after, Account caller, String story) {
    Predicate<RightsSnapshot.Holding> callersToGive =
        holding -> {
          Resource resource = after.world().resource(holding.resourceId());
          return before.has(
                  caller,
                  holding.path() == null
                      ? Permission.IAM_PERMITS_CREATE
                      : Permission.STORAGE_BUCKET_POLICIES_MODIFY,
                  resource)
              || (before.world().find(Tenant.class, resource.tenantId()).isEmpty()
                  && before.isOperator(caller));
        };
    Set<Id> opened = new HashSet<>();
    // A provider can put any person into a mapped group, and a linked user into all of them.
    boolean linked = false;
    for (UserLink link :
        after
            .all(UserLink.class)
            .filter(each -> before.all(UserLink.class).noneMatch(each::equals))
            .toList()) {
      opened.add(link.userId());
      linked = true;
    }
    for (ProviderGroup mapping : after.all(ProviderGroup.class).toList()) {
      if (linked || before.all(ProviderGroup.class).noneMatch(mapping::equals)) {
        assertThat(after.heldBy(new HashSet<>(Set.of(mapping.groupId()))))
            .as(story + "behind " + mapping)
            .allMatch(callersToGive);
      }
    }
    for (Instant at : List.of(before.now(), before.now().plusSeconds(30), Instant.MAX)) {
      for (Account account :
          Stream.concat(Stream.of((Account) null), after.all(Account.class)).toList()) {
        Set<RightsSnapshot.Holding> gained = after.held(account, at);
        gained.removeAll(
            before.held(
                account == null
                    ? null
                    : before.world().find(Account.class, account.id()).orElse(account),
                at));
        assertThat(gained).as(story + "gained by " + account).allMatch(callersToGive);
      }
      for (AccessKey key : after.all(AccessKey.class).filter(each -> each.worksAt(at)).toList()) {
        if (before
            .world()
            .find(AccessKey.class, key.id())
            .filter(old -> old.worksAt(at) && old.sealedSecret().equals(key.sealedSecret()))
            .isEmpty()) {
          opened.add(key.accountId());
        }
      }
      after
          .all(AuthorizedKey.class)
          .filter(
              key ->
                  key.worksAt(at)
                      && before
                          .world()
                          .find(AuthorizedKey.class, key.id())
                          .filter(old -> old.worksAt(at))
                          .isEmpty())
          .forEach(key -> opened.add(key.accountId()));
      after
          .all(Account.class)
          .forEach(
              account ->
                  after.roles(account.id(), at).stream()
                      .filter(role -> !before.roles(account.id(), at).contains(role))
                      .forEach(opened::add));
    }
    after
        .all(Trust.class)
        .filter(trust -> before.world().find(Trust.class, trust.id()).isEmpty())
        .forEach(trust -> opened.add(trust.accountId()));
    before
        .all(Boundary.class)
        .filter(
            old ->
                after.world().find(Entity.class, old.holderId()).isPresent()
                    && after.all(Boundary.class).noneMatch(old::equals))
        .forEach(old -> opened.add(old.accountId()));
    for (Id id :
        opened.stream()
            .flatMap(own -> Stream.concat(Stream.of(own), after.roles(own, before.now()).stream()))
            .toList()) {
      Account holder = after.world().get(Account.class, id);
      assertThat(after.held(holder, before.now()))
          .as(story + "behind " + holder)
          .allMatch(
              holding ->
                  callersToGive.test(
                      new RightsSnapshot.Holding(holding.role(), holding.resourceId(), null)));
      assertThat(callersToGive.test(new RightsSnapshot.Holding(Role.ADMIN, holder.id(), null)))
          .as(story + "admin of " + holder)
          .isTrue();
    }
  }

  /** An operator may found a tenant, and adopt a bucket for one. Nothing else crosses. */
  private static void checkTenantsStayApart(
      RightsSnapshot before, RightsSnapshot after, Account caller, String story) {
    boolean operator = before.isOperator(caller);
    Function<RightsSnapshot, Set<Entity>> foreign =
        rights ->
            rights
                .all(Entity.class)
                .filter(
                    entity -> {
                      Id tenantId = RightsSnapshot.anchor(rights.world(), entity).tenantId();
                      boolean adopted =
                          entity instanceof Bucket
                              && operator
                              && before.world().find(Bucket.class, entity.id()).isEmpty();
                      return !tenantId.equals(caller.tenantId())
                          && !adopted
                          && !(operator && before.world().find(Tenant.class, tenantId).isEmpty());
                    })
                .collect(Collectors.toSet());
    assertThat(foreign.apply(after)).as(story + "other tenants").isEqualTo(foreign.apply(before));
  }

  /**
   * An answer holds the id of nothing that the caller may not view, and no name from another tenant
   * that the call did not.
   */
  private static void checkSight(
      RightsSnapshot before,
      RightsSnapshot after,
      Account caller,
      RandomCalls.Drawn call,
      String answer,
      String story) {
    boolean operators =
        before.isOperator(caller) && call.route().path().matches("/v1/(tenants|adopt).*");
    for (String id :
        ID.matcher(answer)
            .results()
            .map(MatchResult::group)
            .filter(found -> !call.toString().contains(found))
            .toList()) {
      Entity entity = before.world().find(Entity.class, new Id(id)).orElse(null);
      assertThat(entity == null || before.maySee(caller, entity))
          .as(story + "may see " + id)
          .isTrue();
    }
    Set<String> shown =
        NAME.matcher(answer)
            .results()
            .map(MatchResult::group)
            .filter(name -> !call.toString().contains(name))
            .collect(Collectors.toSet());
    assertThat(
            after
                .all(Resource.class)
                .filter(resource -> shown.contains(resource.name()) && !operators))
        .as(story + "names shown")
        .allMatch(
            resource ->
                resource.tenantId().equals(caller.tenantId())
                    && (!(resource instanceof Account account)
                        || mayKnowOf(before, caller, account, call, answer)));
    if (answer.contains("secret_access_key\":")) {
      assertThat(call.route().method()).as(story + "a secret is shown").isEqualTo("POST");
    }
  }

  /**
   * An account's name goes with the account itself, a group that it is in, a permit on it, a
   * transfer that acts as it, a trust in the caller, and a call that names it by id.
   */
  private static boolean mayKnowOf(
      RightsSnapshot rights,
      Account caller,
      Account account,
      RandomCalls.Drawn call,
      String answer) {
    return account.id().equals(caller.id())
        || call.toString().contains(account.id().value())
        || rights.world().find(Account.class, account.id()).isEmpty()
        || rights.maySee(caller, account)
        || (call.route().path().startsWith("/v1/transfers")
            && answer.contains("\"account\":\"" + ResourceNames.of(rights.world(), account) + "\""))
        || rights.roles(caller.id(), rights.now()).contains(account.id())
        || rights.world().membershipsOf(account.id()).stream()
            .anyMatch(membership -> rights.maySee(caller, membership));
  }

  private static String line(ApiRoute route) {
    return route.method() + " " + route.path();
  }
}
