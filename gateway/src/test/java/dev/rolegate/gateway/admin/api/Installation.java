package dev.rolegate.gateway.admin.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.admin.session.ConsoleSessions;
import dev.rolegate.gateway.admin.session.PeopleServices;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.config.SignInClient;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.Person;
import dev.rolegate.gateway.identity.SessionServices;
import dev.rolegate.gateway.identity.jwt.WebIdentity;
import dev.rolegate.gateway.jobs.export.AuditExporter;
import dev.rolegate.gateway.jobs.purge.BucketPurger;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.IdentityProviders;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.manage.TenantActions;
import dev.rolegate.gateway.manage.TrustActions;
import dev.rolegate.gateway.manage.audit.AuditActions;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.manage.bucket.DeletedBuckets;
import dev.rolegate.gateway.manage.people.Logins;
import dev.rolegate.gateway.manage.transfer.TransferActions;
import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.AuditExports;
import dev.rolegate.gateway.state.AuditLog;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.ConsoleSignIns;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.KeyUsage;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.NameHistory;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.TransferIterations;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.state.audit.AuditRecorder;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.files.PrivateFiles;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.gateway.wire.EventLoops;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/**
 * The admin API without its HTTP, over a real database and a real store, with a clock that the test
 * moves.
 */
final class Installation implements AutoCloseable {
  final ApiServices services;

  /** No test calls it: they start from tokens that count as verified. */
  static final IdentityProvider COMPANY =
      new IdentityProvider(
          "company",
          "https://sso.invalid",
          "rolegate",
          null,
          null,
          new SignInClient(
              null,
              Tenant.FIRST,
              "email",
              "groups",
              List.of("openid"),
              Duration.ofDays(7),
              false,
              null));

  static final EventOrigin CONSOLE = new EventOrigin("console", "192.0.2.1", null);

  final SessionServices sessions;
  final List<ApiRoute> routes;
  final AccessKey firstKey;
  private final Leases leases;

  private final Database database;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");

  Installation(Path folder, ConnectedStore store, EventLoops loops) {
    database = Database.openSqlite(folder.resolve(UUID.randomUUID() + ".db"));
    InstantSource time = () -> now;
    Management management =
        new Management(new AccessState(database), time.withZone(ZoneOffset.UTC));
    leases = new Leases(database);
    Stores stores = new Stores(List.of(store), store.name());
    BucketProvisioning buckets =
        new BucketProvisioning(
            management, stores, new BucketJournal(database), leases, new Replicas(database));
    AccessKeyActions keys = new AccessKeyActions(new SecretCipher(RandomText.key()));
    Path jwks = folder.resolve(UUID.randomUUID() + ".jwks");
    PrivateFiles.write(jwks, "{\"keys\": []}");
    List<IdentityProvider> providers =
        List.of(
            COMPANY,
            new IdentityProvider("cluster", "https://cluster.invalid", "rolegate", jwks, null));
    sessions =
        SessionServices.of(
            providers, keys.cipher(), new AuditRecorder(events -> {}), management.clock());
    services =
        new ApiServices(
            management,
            keys,
            new TrustActions(new IdentityProviders(providers)),
            PeopleServices.of(providers, management, sessions, keys.cipher(), database),
            new KeyUsage(database),
            buckets,
            new DeletedBuckets(management, buckets, new Purges(database)),
            new AuditActions(management, new AuditLog(database), new AuditExports(database)),
            new ConsoleSessions(
                management, keys.cipher(), new ConsoleSignIns(database), sessions.tokens()),
            new TransferActions(
                management, new Transfers(database), new TransferIterations(database)),
            "http://s3",
            "region",
            new NameHistory(database),
            loops);
    routes = ApiRoutes.routes(services);
    firstKey =
        management
            .changeAsSystem(
                "test", draft -> new TenantActions(keys).found(draft, Tenant.FIRST, now))
            .key();
  }

  World world() {
    return services.management().state().world();
  }

  void purge() {
    try (Leases.Lease lease = leases.take("jobs")) {
      new BucketPurger(services.deletedBuckets())
          .run(services.buckets().stores().defaultStore(), lease);
    }
  }

  /** Lets the running exports settle, and writes them. */
  void export() {
    pass(Duration.ofSeconds(2));
    Stores stores = services.buckets().stores();
    try (Leases.Lease lease = leases.take("jobs")) {
      new AuditExporter(services.audit(), stores, stores.defaultStore()).run(lease);
    }
  }

  Instant now() {
    return now;
  }

  void pass(Duration time) {
    now = now.plus(time);
  }

  ApiRoute route(String line) {
    return routes.stream()
        .filter(route -> line.equals(route.method() + " " + route.path()))
        .findFirst()
        .orElseThrow();
  }

  /** The answer, which is a missing node for a 204. */
  JsonNode call(AccessKey key, ApiRoute route, String id, Map<String, String> query, String body) {
    return call(Caller.of(key, world()), route, id, query, body);
  }

  JsonNode call(Caller caller, ApiRoute route, String id, Map<String, String> query, String body) {
    return route
        .perform(
            new ApiCall(
                services.management(),
                new Requester(caller, new EventOrigin("api", null, EventOrigin.newRequestId())),
                id,
                query,
                body,
                null))
        .orElse(JsonNodeFactory.instance.missingNode());
  }

  JsonNode call(AccessKey key, String line, String body) {
    return call(key, route(line), "", Map.of(), body);
  }

  /** The person in a token that the provider issues now. */
  Person person(String subject, Map<String, ?> claims) {
    return new Person(
        COMPANY,
        COMPANY.client(),
        new WebIdentity.Workload("company", COMPANY.issuer(), subject, false, Map.copyOf(claims)));
  }

  /** Signs the person in as the console does, and returns the holder of that sign-in. */
  Caller signIn(Person person) {
    Caller admitted =
        sessions
            .issuer()
            .callerOf(
                services.people().users().admit(person, CONSOLE),
                person,
                new Decider(world(), now));
    return services
        .management()
        .transactAsSelf(
            new Requester(admitted, CONSOLE),
            (transaction, actor) ->
                sessions
                    .issuer()
                    .issueFor(
                        Logins.begin(
                            transaction.draft(), actor, Logins.CONSOLE, Duration.ofHours(8)),
                        actor.caller(),
                        true,
                        actor.decider()))
        .holder();
  }

  /** What a new process would load. */
  World stored() {
    return new AccessState(database).world();
  }

  @Override
  public void close() {
    services.people().close();
    sessions.close();
    database.close();
  }

  JsonNode call(AccessKey key, String line, String id, String body) {
    return call(key, route(line), id, Map.of(), body);
  }

  JsonNode apply(AccessKey key, String file, Map<String, String> query) {
    return call(key, route("POST /v1/apply"), "", query, file);
  }

  AccessKey newKey(AccessKey maker, String account) {
    String id =
        call(maker, "POST /v1/access-keys", "account: " + account).get("access_key_id").asText();
    return world().accessKey(id).orElseThrow();
  }

  /** Puts the fields, in YAML's braces, on the version that the entity has now. */
  JsonNode update(AccessKey key, String path, String id, String fields) {
    String version = call(key, "GET " + path, id, "").get("version").asText();
    return call(key, "PUT " + path, id, "{" + fields + ", version: " + version + "}");
  }

  /** The data of the first tenant's events of that action, the newest first. */
  List<JsonNode> events(String action) {
    return call(firstKey, route("GET /v1/audit-events"), "", Map.of("action", action), "")
        .get("items")
        .valueStream()
        .map(event -> event.get("data"))
        .toList();
  }
}
