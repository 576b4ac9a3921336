package dev.rolegate.gateway.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.AuditMode;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Location;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.ServiceResource;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditQuery;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventOutcome;
import dev.rolegate.gateway.state.audit.EventTarget;
import dev.rolegate.gateway.support.problem.Problem;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every kind of database must do. */
@ParameterizedClass(name = "on {0}")
@EnumSource(DatabaseEngine.class)
class StateContractTest {
  private static final Instant NOW = Instant.parse("2026-01-02T03:04:05.678Z");

  @Parameter DatabaseEngine engine;
  @TempDir Path folder;
  private final List<Database> opened = new CopyOnWriteArrayList<>();
  private Supplier<Database> source;

  @BeforeEach
  void makeDatabase() {
    source = engine.newDatabase(folder);
  }

  @AfterEach
  void closeAll() {
    opened.forEach(Database::close);
  }

  private Database open() {
    return open(source);
  }

  private Database open(Supplier<Database> which) {
    Database database = which.get();
    opened.add(database);
    return database;
  }

  /** One of every entity, with every optional field set. */
  private static Group populate(ModelTransaction transaction) {
    Draft draft = transaction.draft();
    Founding founding = Founding.ofTenant(draft, "acme");
    Id tenant = founding.tenant().id();
    Project project = founding.project();
    Group group = draft.put(new Group(Kind.GROUP.newId(), tenant, project.id(), "team"));
    User user = draft.put(new User(Kind.USER.newId(), tenant, "o'hara@example.com", true));
    draft.put(new ServiceAccount(Kind.SERVICE_ACCOUNT.newId(), tenant, project.id(), "job"));
    draft.put(new Membership(Id.random("membership"), group.id(), user.id(), NOW));
    draft.put(Permit.of(group, Role.EDITOR, new ServiceResource(project, "compute.disks", "d")));
    draft.put(
        new AccessKey(Id.random("key"), "KEY", user.id(), project.id(), "sealed", false, NOW, NOW));
    List<RulePath> paths = List.of(new RulePath("'\"; DROP TABLE buckets; 表?*"));
    List<Role> roles = List.of(Role.STORAGE_VIEWER);
    draft.put(
        Bucket.in(project, "data", NOW)
            .withPolicy(
                new Policy(
                    List.of(new Rule(paths, roles, group.id()), new Rule(paths, roles, null))))
            .withAudit(AuditMode.WRITES)
            .at(new Location("other", "swapped"))
            .withDeletion(new Bucket.Deletion(NOW, true)));
    transaction.record(
        AuditEvent.ofChange(
            NOW,
            "tenant.create",
            EventAuthor.system("test"),
            EventTarget.of(draft.view(), founding.tenant()),
            null,
            null,
            null));
    return group;
  }

  private static Tenant found(AccessState state, String name) {
    return state.change(transaction -> Founding.ofTenant(transaction.draft(), name)).tenant();
  }

  private static AuditEvent request(Instant time, String action, EventTarget target) {
    return new AuditEvent(
        time,
        action,
        EventOutcome.REFUSED,
        EventAuthor.system("test"),
        target,
        null,
        JsonNodeFactory.instance.objectNode());
  }

  private static List<Long> numbers(
      Database database, Id tenantId, Set<Id> scopes, Map<AuditQuery.Field, String> terms) {
    return new AuditLog(database)
            .find(new AuditQuery(tenantId, scopes, null, null, terms, false), 0, 1000)
            .entries()
            .stream()
            .map(AuditLog.Entry::number)
            .toList();
  }

  private static List<Long> numbers(Database database, Id tenantId) {
    return numbers(database, tenantId, Set.of(tenantId), Map.of());
  }

  private static void inParallel(int threads, IntConsumer work) {
    IntStream.range(0, threads)
        .mapToObj(
            i -> CompletableFuture.runAsync(() -> work.accept(i), task -> new Thread(task).start()))
        .toList()
        .forEach(CompletableFuture::join);
  }

  @Test
  void whatWasAddedChangedAndRemovedLoadsAndIsFollowedAsItWas() {
    AccessState state = new AccessState(open());
    AccessState poller = new AccessState(open());
    Group group = state.change(StateContractTest::populate);
    poller.refresh();
    assertThat(List.of(new AccessState(open()), poller))
        .allSatisfy(
            other ->
                assertThat(other.world().entities())
                    .hasSize(17)
                    .containsExactlyInAnyOrderElementsOf(state.world().entities()));
    Entity untouched = poller.world().accessKey("KEY").orElseThrow();
    state.change(
        transaction -> {
          transaction.draft().remove(group);
          return group;
        });
    Group namesake =
        state.change(
            transaction ->
                transaction
                    .draft()
                    .put(new Group(Kind.GROUP.newId(), group.tenantId(), null, "team")));
    poller.refresh();
    assertThat(List.of(new AccessState(open()), poller))
        .allSatisfy(
            other ->
                assertThat(other.world().entities())
                    .hasSize(15)
                    .containsExactlyInAnyOrderElementsOf(state.world().entities()));
    assertThat(poller.world().group(group.tenantId(), "team")).contains(namesake);
    assertThat(poller.world().accessKey("KEY"))
        .as("only what changed is read")
        .containsSame((AccessKey) untouched);
  }

  @Test
  void aFollowerThatMissedChangesOrSawOthersReadsEverything() {
    Database database = open();
    AccessState state = new AccessState(database);
    AccessState behind = new AccessState(open());
    found(state, "a");
    AccessState diverged = new AccessState(open());
    found(state, "b");
    database.execute("DELETE FROM recent_changes WHERE revision = 1");
    // As after a failover that lost a revision, and made another of its number.
    database.execute("UPDATE recent_changes SET previous_stamp = 'other'");
    database.execute("UPDATE tenants SET name = 'c' WHERE name = 'a'");
    assertThat(List.of(behind, diverged))
        .allSatisfy(
            poller -> {
              poller.refresh();
              assertThat(poller.world().tenants()).map(Tenant::name).containsOnly("c", "b");
            });
  }

  @ParameterizedTest
  @ValueSource(strings = {"buckets", "audit_events"})
  void aChangeAndItsEventAreStoredTogetherOrNotAtAll(String failing) {
    Database database = open();
    AccessState state = new AccessState(database);
    database.execute("ALTER TABLE " + failing + " RENAME TO aside");
    assertThatThrownBy(() -> state.change(StateContractTest::populate))
        .isInstanceOf(Problem.class)
        .hasStackTraceContaining(failing);
    database.execute("ALTER TABLE aside RENAME TO " + failing);
    assertThat(state.world().entities()).isEmpty();
    assertThat(new AccessState(database).world().entities()).isEmpty();
    assertThat(numbers(database, state.change(StateContractTest::populate).tenantId()))
        .containsExactly(1L);
  }

  @Test
  void changesOfManyProcessesEachBuildOnTheLast() {
    List<AccessState> states = Stream.generate(() -> new AccessState(open())).limit(3).toList();
    Id tenant = found(states.get(0), "a").id();
    inParallel(
        6,
        thread ->
            IntStream.range(0, 10)
                .forEach(
                    round ->
                        states
                            .get(thread % 3)
                            .change(
                                transaction ->
                                    transaction
                                        .draft()
                                        .put(
                                            new User(
                                                Kind.USER.newId(),
                                                tenant,
                                                "u"
                                                    + transaction
                                                        .draft()
                                                        .view()
                                                        .all(User.class, tenant)
                                                        .size(),
                                                false)))));
    assertThat(states)
        .allSatisfy(
            state -> {
              state.refresh();
              assertThat(state.world().all(User.class, tenant)).hasSize(60);
            });
  }

  @Test
  void whoeverMeetsANewerMigrationNeitherOpensNorReadsNorWrites() {
    Database database = open();
    AccessState state = new AccessState(database);
    found(state, "a");
    Leases leases = new Leases(database);
    Leases.Lease lease = leases.take("job");
    Database target = open(DatabaseEngine.SQLITE.newDatabase(folder));
    // As a newer build would, with no check of ours.
    database.watch(
        handle ->
            handle.execute(
                "INSERT INTO flyway_schema_history (installed_rank, version, description, type,"
                    + " script, installed_by, execution_time, success) VALUES (999, '999', 'x',"
                    + " 'SQL', 'x', '', 0, TRUE)"));

    assertThat(
            List.<ThrowingCallable>of(
                state::refresh,
                this::open,
                database::isEmpty,
                () -> found(state, "c"),
                () -> database.setFact("f", "v"),
                () -> leases.tryTake("other"),
                () -> DatabaseCopy.copy(database, target)))
        .allSatisfy(
            step -> assertThatThrownBy(step).hasMessageContaining("a newer version of Rolegate"));
    assertThat(lease.isHeld()).isFalse();
    assertThat(target.isEmpty()).isTrue();
  }

  @Test
  void whatIsUnknownInTheModelStopsItsReadersUntilItIsGone() {
    Database writer = open();
    new AccessState(writer).change(StateContractTest::populate);
    Database database = open();
    AccessState state = new AccessState(database);
    Leases leases = new Leases(database);
    Map<String, List<String>> madeAndUndone =
        Map.of(
            "unless",
            List.of(
                "UPDATE buckets SET policy = replace(policy, '\"roles', '\"unless\":1,\"roles')",
                "UPDATE buckets SET policy = replace(policy, '\"unless\":1,', '')"),
            "storage.denier",
            List.of(
                "UPDATE buckets SET policy = replace(policy, 'viewer', 'denier')",
                "UPDATE buckets SET policy = replace(policy, 'denier', 'viewer')"),
            "gatekeeper",
            List.of(
                "UPDATE permits SET role = 'gatekeeper' WHERE role = 'editor'",
                "UPDATE permits SET role = 'editor' WHERE role = 'gatekeeper'"),
            "sampled",
            List.of("UPDATE buckets SET audit = 'sampled'", "UPDATE buckets SET audit = 'all'"),
            "boundary",
            List.of(
                "ALTER TABLE access_keys ADD COLUMN boundary TEXT",
                "ALTER TABLE access_keys DROP COLUMN boundary"));

    madeAndUndone.forEach(
        (unknown, statements) -> {
          Leases.Lease lease = leases.take(unknown);
          writer.execute(statements.get(0));
          writer.execute("UPDATE revision SET stamp = ?", unknown);
          assertThat(
                  List.<ThrowingCallable>of(
                      state::refresh, () -> found(state, "b"), () -> new AccessState(database)))
              .allSatisfy(
                  step ->
                      assertThatThrownBy(step)
                          .hasMessageContaining("a newer version of Rolegate")
                          .hasStackTraceContaining(unknown));
          assertThat(database.isNewer()).isTrue();
          assertThat(lease.isHeld()).isFalse();

          writer.execute(statements.get(1));
          state.refresh();
          assertThat(database.isNewer()).isFalse();
          assertThat(state.world().tenants()).hasSize(1);
        });
  }

  @Test
  void aChangeToAnUnknownKindOfEntityIsNotSkipped() {
    Database database = open();
    AccessState poller = new AccessState(database);
    found(new AccessState(database), "a");
    database.execute("UPDATE recent_changes SET entities = entities || ' quotas:quota-1'");
    assertThatThrownBy(poller::refresh).hasStackTraceContaining("quotas");
    assertThat(database.isNewer()).isTrue();
  }

  @Test
  void theFirstReleaseFindsNoMasterKeyThatItHasAndNoEntityToRead() {
    Database database = open();
    found(new AccessState(database), "a");
    assertThat(
            database.select(
                row -> List.of(row.text("master_key_id"), row.text("touched")),
                "SELECT * FROM revision, recent_changes"))
        .containsExactly(List.of("none", ""));
  }

  @Test
  void aCopyDropsNoUnknownColumn() {
    Database database = open();
    found(new AccessState(database), "a");
    database.execute("ALTER TABLE tenants ADD COLUMN boundary TEXT");
    Database target = open(DatabaseEngine.SQLITE.newDatabase(folder));
    assertThatThrownBy(() -> DatabaseCopy.copy(database, target))
        .hasStackTraceContaining("boundary");
    assertThat(target.isEmpty()).isTrue();
  }

  @Test
  void processesThatStartTogetherMigrateOnce() {
    assumeTrue(engine != DatabaseEngine.SQLITE, "the data folder's lock lets only one start");
    inParallel(4, thread -> found(new AccessState(open()), "t" + thread));
    assertThat(new AccessState(open()).world().tenants()).hasSize(4);
  }

  @Test
  void theFirstToStateAFactWins() {
    Database database = open();
    Set<String> seen = ConcurrentHashMap.newKeySet();
    inParallel(4, thread -> seen.add(database.fact("f", () -> "by " + thread)));
    assertThat(seen).hasSize(1);
  }

  @Test
  void aLeaseHasOneHolderAtATime() {
    Leases first = new Leases(open());
    Leases second = engine == DatabaseEngine.SQLITE ? first : new Leases(open());
    Leases.Lease lease = first.take("job");
    assertThat(second.tryTake("job")).isEmpty();
    assertThat(second.tryTake("other")).isPresent();
    first.renew();
    lease.check();
    lease.close();
    assertThatThrownBy(lease::check).hasMessageContaining("lost its turn");
    assertThat(second.tryTake("job")).isPresent();
    lease.close();
    assertThat(first.tryTake("job")).isEmpty();
  }

  @Test
  void eventsAreFoundByScopeAndTermsAndExpire() {
    Database database = open();
    Id tenant = new AccessState(database).change(StateContractTest::populate).tenantId();
    Id project = new Id("p");
    AuditLog log = new AuditLog(database);
    log.append(
        List.of(
            request(
                NOW,
                "s3.GetObject",
                new EventTarget(tenant, project, new Id("b"), "bucket/b", "a%\0'\"/é")),
            request(
                NOW, "s3x.GetObject", new EventTarget(tenant, null, new Id("g"), "group/g", "ab")),
            request(NOW.plusSeconds(1), "s3.PutObject", EventTarget.named(tenant, "bucket/c")),
            request(
                NOW,
                "s3.GetObject",
                new EventTarget(new Id("other"), project, null, "bucket/b", null))));
    assertThat(numbers(database, tenant)).containsExactly(1L, 2L, 3L, 4L);
    assertThat(numbers(database, tenant, Set.of(project, new Id("g")), Map.of()))
        .containsExactly(2L, 3L);
    assertThat(numbers(database, tenant, Set.of(tenant), Map.of(AuditQuery.Field.ACTION, "s3")))
        .containsExactly(2L, 4L);
    assertThat(
            numbers(
                database, tenant, Set.of(tenant), Map.of(AuditQuery.Field.ACTION, "s3.PutObject")))
        .containsExactly(4L);
    assertThat(numbers(database, tenant, Set.of(tenant), Map.of(AuditQuery.Field.KEY, "a%\0'")))
        .containsExactly(2L);
    AuditLog.Found newest =
        log.find(
            new AuditQuery(tenant, Set.of(tenant), NOW, NOW.plusSeconds(1), Map.of(), true),
            Long.MAX_VALUE,
            2);
    assertThat(newest.entries()).map(AuditLog.Entry::number).containsExactly(3L, 2L);
    assertThat(newest.more()).isTrue();
    log.expire(NOW, 2);
    assertThat(numbers(database, tenant))
        .as("a change is not pushed out")
        .containsExactly(1L, 3L, 4L);
    assertThat(numbers(database, new Id("other"))).as("nor another tenant's").hasSize(1);
    log.expire(NOW.plusMillis(1), 100);
    assertThat(numbers(database, tenant)).containsExactly(4L);
  }

  @Test
  void aReaderThatFollowsMissesNoEvent() {
    Database database = open();
    Id tenant = new Id("t");
    inParallel(
        5,
        thread ->
            IntStream.range(0, 25)
                .forEach(
                    round -> {
                      if (thread > 0) {
                        new AuditLog(database)
                            .append(List.of(request(NOW, "a", EventTarget.named(tenant, "r"))));
                      }
                      List<Long> seen = numbers(database, tenant);
                      assertThat(seen)
                          .isEqualTo(LongStream.rangeClosed(1, seen.size()).boxed().toList());
                    }));
    assertThat(numbers(database, tenant)).hasSize(100);
  }

  @ParameterizedTest
  @EnumSource(names = {"SQLITE", "POSTGRESQL"})
  void aCopyHoldsEverything(DatabaseEngine other) {
    Database database = open();
    AccessState state = new AccessState(database);
    Id tenant = state.change(StateContractTest::populate).tenantId();
    AccessKey key = state.world().accessKey("KEY").orElseThrow();
    Id bucket = state.world().bucket("data").orElseThrow().id();
    KeyUsage uses = new KeyUsage(database);
    uses.record(key, NOW);
    uses.save();
    database.fact("f", () -> "kept");
    new Purges(database).count(bucket, 3, 1);
    new Purges(database).postpone(bucket, "held", NOW.plusSeconds(1));
    BucketJournal.Entry entry =
        new BucketJournal.Entry(new Location("default", "data"), bucket, null);
    new BucketJournal(database).add(entry);
    Database copy = open(other.newDatabase(folder));

    DatabaseCopy.copy(database, copy);

    assertThat(new AccessState(copy).world().entities())
        .containsExactlyInAnyOrderElementsOf(state.world().entities());
    assertThat(new KeyUsage(copy).lastUse(key)).contains(NOW.truncatedTo(ChronoUnit.SECONDS));
    assertThat(copy.fact("f", () -> "lost")).isEqualTo("kept");
    assertThat(new Purges(copy).of(bucket)).isEqualTo(new Purges.Progress(3, 1, "held"));
    assertThat(new Purges(copy).isWaiting(bucket, NOW)).isTrue();
    assertThat(new BucketJournal(copy).entries("default")).containsExactly(entry);
    new AuditLog(copy).append(List.of(request(NOW, "a", EventTarget.named(tenant, "r"))));
    assertThat(numbers(copy, tenant)).containsExactly(1L, 2L);
    assertThatThrownBy(() -> DatabaseCopy.copy(database, copy)).hasMessageContaining("not empty");
  }

  @Test
  void aCopyKnowsEveryTable() {
    assertThat(
            open()
                .select(
                    row -> row.text("name"),
                    engine == DatabaseEngine.SQLITE
                        ? "SELECT name FROM sqlite_schema WHERE type = 'table'"
                        : "SELECT tablename AS name FROM pg_tables WHERE schemaname = 'public'"))
        .filteredOn(table -> !DatabaseCopy.tables().contains(table))
        .containsOnly(
            "flyway_schema_history",
            "leases",
            "replicas",
            "freed_locations",
            "sign_ins",
            "sign_in_attempts",
            "login_requests",
            "recent_changes");
  }
}
