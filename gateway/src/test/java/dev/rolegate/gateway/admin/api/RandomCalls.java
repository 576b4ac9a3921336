package dev.rolegate.gateway.admin.api;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.AuthorizedKey;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.jwt.PublicKeys;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.support.text.DocumentValue;
import java.lang.reflect.RecordComponent;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Makes plausible calls of any route from its declared fields, aimed at whatever exists in any
 * tenant.
 */
final class RandomCalls {
  /** A call, and all the text in it, which an answer may echo. */
  record Drawn(ApiRoute route, String id, Map<String, String> query, String body) {
    @Override
    public String toString() {
      return route.method() + " " + route.path() + " " + id + " " + query + " " + body;
    }
  }

  private static final List<String> ROLES =
      List.of(
          "admin",
          "admin",
          "editor",
          "viewer",
          "auditor",
          "storage.editor",
          "storage.uploader",
          "storage.bucket-policy-editor");
  private static final AtomicInteger NAMES = new AtomicInteger();

  private final Installation site;
  private final Random random;
  private Id tenantId;
  private boolean ofAudit;

  RandomCalls(Installation site, Random random) {
    this.site = site;
    this.random = random;
  }

  Drawn next(Account caller) {
    tenantId =
        random.nextInt(8) == 0 ? pick(sorted(Tenant.class).toList()).id() : caller.tenantId();
    ApiRoute route = pick(site.routes);
    if (route.method().matches("GET|DELETE") || route.path().matches(".*(purge|tenants)")) {
      route = pick(site.routes);
    }
    ofAudit = route.path().endsWith("/audit");
    String collection = route.path().split("/", -1)[2];
    Entity target = collection.equals("boundaries") ? anyHolder() : any(typeOf(collection));
    String id =
        collection.equals("roles")
            ? pick(ROLES)
            : collection.equals("providers")
                ? "cluster"
                : collection.equals("stores")
                    ? "embedded"
                    : collection.equals("audit-exports")
                        ? anyExport()
                        : collection.equals("transfers")
                            ? anyTransfer().map(Transfer::name).orElse("absent")
                            : target == null
                                ? "absent"
                                : random.nextBoolean() && target instanceof Resource resource
                                    ? name(resource)
                                    : target.id().value();
    Map<String, String> query = new TreeMap<>();
    for (String parameter : route.parameters()) {
      if (parameter.equals("bucket")
          || (!parameter.equals("page_token") && random.nextInt(4) == 0)) {
        query.put(parameter, value(parameter, collection, target).asText());
      }
    }
    return new Drawn(
        route,
        id,
        query,
        route.body() == null
            ? ""
            : route.body() == DocumentValue.class
                ? file().toString()
                : body(route, collection, target).toString());
  }

  private ObjectNode body(ApiRoute route, String collection, Entity target) {
    ObjectNode body = JsonNodeFactory.instance.objectNode();
    boolean first = random.nextInt(3) == 0;
    for (RecordComponent component : route.body().getRecordComponents()) {
      String field = RecordJson.nameOf(component);
      boolean wanted =
          switch (field) {
            case "access_key_id", "secret_access_key", "operation", "all" -> first;
            case "permission", "names" -> !first;
            case "source" -> false;
            case "group", "provider", "subject", "claims" ->
                !collection.equals("trusts") || first == field.equals("group");
            default -> !RecordJson.isOptional(component) || random.nextInt(3) == 0;
          };
      if (wanted) {
        body.set(field, value(field, collection, target));
      }
    }
    return body;
  }

  private JsonNode value(String field, String collection, Entity target) {
    return RecordJson.toJson(
        switch (field) {
          case "name" ->
              collection.equals("service-accounts") ? bare(Project.class) + "/" + fresh() : fresh();
          case "mode" -> pick(List.of("none", "writes", "all"));
          case "store" -> "embedded";
          case "from", "to" -> bare(Bucket.class) + "/" + field;
          case "overwrite" -> "never";
          case "repeat" -> "until-idle";
          case "idle_iterations", "interval_seconds", "requests_per_second", "parallel" -> 2;
          case "bytes_per_second" -> 1_000_000;
          case "search" -> "1";
          case "deleted" -> random.nextBoolean();
          case "prefix" -> "a/";
          case "since" -> site.now().minusSeconds(100).toString();
          case "until" -> site.now().toString();
          case "after" -> 5;
          case "action" -> "permit";
          case "outcome" -> "allowed";
          case "request_id" -> "0";
          case "version" ->
              collection.equals("transfers")
                  ? anyTransfer().map(Transfer::version).orElse(0L).toString()
                  : target == null
                      ? "none"
                      : target instanceof Bucket bucket
                          ? (ofAudit
                              ? EntityVersions.ofAudit(bucket)
                              : EntityVersions.ofPolicy(bucket))
                          : EntityVersions.of(target);
          case "account" ->
              nameOfAny(
                  collection.matches("transfers|trusts|authorized-keys")
                      ? ServiceAccount.class
                      : Account.class);
          case "group" -> nameOfAny(Group.class);
          case "project" -> nameOfAny(Project.class);
          case "bucket" -> nameOfAny(Bucket.class);
          case "tenant" -> pick(sorted(Tenant.class).toList()).name();
          case "resource" ->
              nameOfAny(
                  pick(
                      List.of(
                          Bucket.class,
                          Bucket.class,
                          Project.class,
                          Tenant.class,
                          Account.class,
                          Group.class)));
          case "role" -> pick(ROLES);
          case "permission" -> pick(List.of("storage.objects.download", "iam.permits.create"));
          case "operation" -> pick(List.of("ListObjects", "HeadBucket"));
          case "key" -> "a/k";
          case "rules" -> rules();
          case "names" -> List.of(bare(Bucket.class));
          case "expires_at" ->
              random.nextBoolean()
                  ? "never"
                  : site.now().plusSeconds(1 + random.nextInt(100)).toString();
          case "ttl_seconds", "overlap_seconds" -> pick(List.of(0, 50, 604_800));
          case "access_key_id" ->
              random.nextBoolean() && any(AccessKey.class) != null
                  ? any(AccessKey.class).accessKeyId()
                  : fresh();
          case "secret_access_key" -> "chosen-" + fresh();
          case "provider" -> collection.equals("trusts") ? "cluster" : "company";
          case "provider_group" -> fresh();
          case "console_url" -> "https://console.example.com";
          case "subject" -> fresh();
          case "claims" -> Map.of("ref", "main");
          case "public_key" -> publicKey();
          case "boundary" ->
              Map.of(
                  "Statement",
                  Map.of(
                      "Effect",
                      "Allow",
                      "Action",
                      "s3:*",
                      "Resource",
                      "arn:aws:s3:::" + random.nextInt(3)));
          case "limit" -> 3;
          case "accept_namesakes" -> nameOfAny(Account.class);
          case "blocked", "active", "dry_run", "prune", "tags", "delete_extra", "bytes" ->
              random.nextBoolean();
          case "all" -> true;
          case "object_lock" -> false;
          default -> throw new AssertionError("teach this test the field " + field);
        });
  }

  private Optional<Transfer> anyTransfer() {
    return site.services.transfers().transfers().in(tenantId).stream()
        .max(Comparator.comparing(Transfer::name));
  }

  private String anyExport() {
    return site.services.audit().exports().in(tenantId).stream()
        .findFirst()
        .map(export -> export.id().value())
        .orElse("absent");
  }

  private JsonNode file() {
    Function<String, JsonNode> value = field -> value(field, "", null);
    Map<String, Object> member =
        Map.of("account", value.apply("account"), "expires_at", value.apply("expires_at"));
    Map<String, Object> permit =
        Map.of("role", value.apply("role"), "resource", value.apply("resource"));
    Map<String, Object> key =
        Map.of(
            "account",
            value.apply("account"),
            "access_key_id",
            value.apply("access_key_id"),
            "secret_access_key",
            value.apply("secret_access_key"));
    return RecordJson.toJson(
        pick(
            List.of(
                Map.of("groups", Map.of(bare(Group.class), Map.of("members", List.of(member)))),
                Map.of("groups", Map.of(bare(Group.class), Map.of("permits", List.of(permit)))),
                Map.of(
                    "groups",
                    Map.of(
                        fresh(),
                        Map.of(
                            "project",
                            value.apply("project"),
                            "members",
                            List.of(member),
                            "permits",
                            List.of(permit)))),
                Map.of(
                    "buckets",
                    Map.of(
                        random.nextBoolean() ? bare(Bucket.class) : fresh(),
                        Map.of("policy", rules(), "audit", value.apply("mode")))),
                Map.of(
                    "users",
                    List.of(Map.of("name", bare(User.class), "blocked", random.nextBoolean()))),
                Map.of(
                    "users",
                    List.of(
                        Map.of(
                            "name",
                            bare(User.class),
                            "boundary",
                            random.nextBoolean() ? "none" : value.apply("boundary")))),
                Map.of(
                    "service_accounts",
                    List.of(
                        Map.of(
                            "name",
                            nameOfAny(ServiceAccount.class),
                            "trust",
                            List.of(Map.of("group", bare(Group.class)))))),
                Map.of(
                    "authorized_keys",
                    List.of(
                        Map.of(
                            "account",
                            nameOfAny(ServiceAccount.class),
                            "public_key",
                            value.apply("public_key")))),
                Map.of(
                    "groups",
                    Map.of(
                        bare(Group.class),
                        Map.of(
                            "provider_groups",
                            List.of(Map.of("provider", "company", "group", fresh()))))),
                Map.of("access_keys", List.of(key)))));
  }

  private List<Object> rules() {
    Map<String, Object> rule =
        new TreeMap<>(
            Map.of(
                "paths", List.of(pick(List.of("*", "a/*"))), "roles", List.of("storage.viewer")));
    rule.putAll(
        random.nextInt(5) == 0
            ? Map.of("anonymous", Map.of())
            : Map.of("group", bare(Group.class)));
    return List.of(rule);
  }

  private static Class<? extends Entity> typeOf(String collection) {
    return switch (collection) {
      case "projects" -> Project.class;
      case "users" -> User.class;
      case "service-accounts" -> ServiceAccount.class;
      case "groups" -> Group.class;
      case "memberships" -> Membership.class;
      case "permits" -> Permit.class;
      case "access-keys" -> AccessKey.class;
      case "authorized-keys" -> AuthorizedKey.class;
      case "trusts" -> Trust.class;
      case "provider-groups" -> ProviderGroup.class;
      case "buckets" -> Bucket.class;
      default -> Tenant.class;
    };
  }

  private <T extends Entity> T any(Class<T> type) {
    List<T> all =
        sorted(type)
            .filter(
                entity -> RightsSnapshot.anchor(site.world(), entity).tenantId().equals(tenantId))
            .toList();
    return all.isEmpty() ? null : pick(all);
  }

  /** Ids are random, so the order comes from names, and a seed then replays. */
  <T extends Entity> Stream<T> sorted(Class<T> type) {
    World world = site.world();
    Function<Id, String> name =
        id ->
            world.get(Tenant.class, world.resource(id).tenantId()).name()
                + name(world.resource(id));
    Function<Entity, String> order =
        entity ->
            name.apply(RightsSnapshot.anchor(world, entity).id())
                + (entity instanceof Membership membership
                    ? name.apply(membership.accountId())
                    : entity instanceof Permit permit
                        ? name.apply(permit.groupId()) + permit.role()
                        : entity instanceof AccessKey key
                            ? key.createdAt().toString()
                            : entity instanceof AuthorizedKey key
                                ? key.createdAt().toString()
                                : entity instanceof ProviderGroup mapping
                                    ? mapping.name()
                                    : entity instanceof Trust trust
                                        ? trust.inWords(world)
                                        : entity instanceof Boundary boundary
                                            ? world
                                                .find(AccessKey.class, boundary.holderId())
                                                .map(AccessKey::createdAt)
                                                .toString()
                                            : "");
    return world.entities().stream()
        .filter(type::isInstance)
        .map(entity -> Map.entry(order.apply(entity), type.cast(entity)))
        .sorted(Map.Entry.comparingByKey())
        .map(Map.Entry::getValue);
  }

  private String nameOfAny(Class<? extends Entity> type) {
    Resource resource = (Resource) any(type);
    return resource == null
        ? "bucket/absent"
        : random.nextInt(6) == 0 ? resource.id().value() : name(resource);
  }

  private String bare(Class<? extends Entity> type) {
    return any(type) instanceof Resource resource ? resource.name() : "absent";
  }

  private String name(Resource resource) {
    return ResourceNames.of(site.world(), resource);
  }

  /** An account or a key, and often one that has a boundary. */
  private Entity anyHolder() {
    Boundary boundary = any(Boundary.class);
    return boundary != null && random.nextBoolean()
        ? site.world().get(Entity.class, boundary.holderId())
        : random.nextBoolean() ? any(Account.class) : any(AccessKey.class);
  }

  static String publicKey() {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(256);
      return PublicKeys.toPem("PUBLIC KEY", generator.generateKeyPair().getPublic().getEncoded());
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  static String fresh() {
    return "n%06dx".formatted(NAMES.incrementAndGet());
  }

  <T> T pick(List<T> values) {
    return values.get(random.nextInt(values.size()));
  }
}
