package dev.rolegate.gateway.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.audit.Origin;
import dev.rolegate.gateway.auditing.AuditActs;
import dev.rolegate.gateway.auditing.Exporter;
import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.bucket.Purger;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.manage.Tenants;
import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.gateway.session.Sessions;
import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.AuditExports;
import dev.rolegate.gateway.state.AuditLog;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.Iterations;
import dev.rolegate.gateway.state.KeyUses;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.NameHistory;
import dev.rolegate.gateway.state.Purges;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.SignIns;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.transfer.TransferActs;
import dev.rolegate.gateway.wire.Loops;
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
  final Services services;
  final List<Route> routes;
  final AccessKey firstKey;
  private final Leases leases;

  private final Database database;
  private Instant now = Instant.parse("2026-01-01T00:00:00Z");

  Installation(Path folder, OpenStore store, Loops loops) {
    database = Database.openSqlite(folder.resolve(UUID.randomUUID() + ".db"));
    InstantSource time = () -> now;
    Management management =
        new Management(new AccessState(database), time.withZone(ZoneOffset.UTC));
    leases = new Leases(database);
    Stores stores = new Stores(List.of(store), store.name());
    Buckets buckets =
        new Buckets(
            management, stores, new BucketJournal(database), leases, new Replicas(database));
    AccessKeys keys = new AccessKeys(new Vault(RandomText.key()));
    services =
        new Services(
            management,
            keys,
            new KeyUses(database),
            buckets,
            new Purger(management, buckets, new Purges(database)),
            new AuditActs(management, new AuditLog(database), new AuditExports(database)),
            new Sessions(management, keys.vault(), new SignIns(database)),
            new TransferActs(management, new Transfers(database), new Iterations(database)),
            "http://s3",
            "region",
            new NameHistory(database),
            loops);
    routes = Api.routes(services);
    firstKey =
        management
            .changeAsSystem("test", draft -> new Tenants(keys).found(draft, Tenant.FIRST, now))
            .key();
  }

  World world() {
    return services.management().state().world();
  }

  void purge() {
    try (Leases.Lease lease = leases.take("jobs")) {
      services.purger().run(services.buckets().stores().defaultStore(), lease);
    }
  }

  /** Lets the running exports settle, and writes them. */
  void export() {
    pass(Duration.ofSeconds(2));
    Stores stores = services.buckets().stores();
    try (Leases.Lease lease = leases.take("jobs")) {
      new Exporter(services.audit(), stores, stores.defaultStore()).run(lease);
    }
  }

  Instant now() {
    return now;
  }

  void pass(Duration time) {
    now = now.plus(time);
  }

  Route route(String line) {
    return routes.stream()
        .filter(route -> line.equals(route.method() + " " + route.path()))
        .findFirst()
        .orElseThrow();
  }

  /** The answer, which is a missing node for a 204. */
  JsonNode call(AccessKey key, Route route, String id, Map<String, String> query, String body) {
    Caller caller = new Caller(key, world().get(Account.class, key.accountId()));
    return route
        .perform(
            new Call(
                services.management(),
                new Requester(caller, new Origin("api", null, Origin.newRequestId())),
                id,
                query,
                body))
        .orElse(JsonNodeFactory.instance.missingNode());
  }

  JsonNode call(AccessKey key, String line, String body) {
    return call(key, route(line), "", Map.of(), body);
  }

  /** What a new process would load. */
  World stored() {
    return new AccessState(database).world();
  }

  @Override
  public void close() {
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
