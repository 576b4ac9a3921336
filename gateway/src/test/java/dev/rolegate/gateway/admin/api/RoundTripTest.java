package dev.rolegate.gateway.admin.api;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.support.text.ControlEscapes;
import dev.rolegate.gateway.support.text.DocumentParser;
import dev.rolegate.gateway.support.text.YamlWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever the API has accepted can be shown, exported, applied and changed again. */
class RoundTripTest {
  private static final int WORLDS = 30;
  private static final List<String> NAMES =
      List.of(
          "service-account",
          "user",
          "tenant",
          "project",
          "group",
          "bucket",
          "resource",
          "null",
          "Null",
          "true",
          "no",
          "y",
          "off",
          "never",
          "anonymous",
          "system",
          "007",
          "1e3",
          "0x1f",
          "1_000",
          "1.5",
          "2030-01-31",
          "0",
          "a.",
          "a..b",
          "x".repeat(63),
          "permit-" + "0".repeat(24),
          "key-" + "a".repeat(24),
          "user-" + "a".repeat(23),
          "compute.instances");
  private static final List<String> PIECES =
      List.of(
          "a",
          "/",
          "?",
          " ",
          "\t",
          "\n",
          "\r",
          "\u0001",
          "\u001b",
          "\u007f",
          "\u0085",
          "\u009b",
          "\u00a0",
          "\u00ad",
          "\u2028",
          "\u2029",
          "\u202e",
          "\ufeff",
          "\ufffd",
          "\ufffe",
          "\uffff",
          "\ufdd0",
          "\ud83f\udfff",
          "\udbff\udfff",
          "\udb40\udc41",
          "😀",
          "😀".repeat(50),
          "表",
          "\"",
          "'",
          "\\",
          "\\u0041",
          "#",
          ": ",
          "- ",
          "~",
          "null",
          "&a",
          "!t",
          "%",
          "@",
          "`",
          "|",
          ">",
          "{",
          "]",
          ",",
          "---",
          "<<");
  private static final List<String> TIMES =
      List.of(
          "never",
          "0000-01-01T00:00:00+18:00",
          "1969-12-31T23:59:59.999999999Z",
          "2030-01-31T12:00:00.0004Z",
          "9999-12-31T00:00:00Z",
          "9999-12-31T23:59:59.999999999-18:00");

  @TempDir static Path folder;
  private static TestStore store;

  @BeforeAll
  static void open() throws IOException {
    store = new TestStore(folder);
  }

  @AfterAll
  static void close() {
    store.close();
  }

  @Test
  void anExportAppliesAndChangesNothing() {
    for (int seed = 1; seed <= WORLDS; seed++) {
      try (Installation site = store.install()) {
        Random random = new Random(seed);
        site.apply(site.firstKey, randomFile(random, seed), Map.of());
        List<Bucket> buckets = List.copyOf(site.world().buckets());
        site.call(
            site.firstKey,
            "POST /v1/buckets/{id}/delete",
            pick(random, buckets).name(),
            "ttl_seconds: 999999999");
        World world = site.world();
        JsonNode export = site.call(site.firstKey, "GET /v1/export", "");

        String yaml = YamlWriter.write(export);
        for (String file :
            List.of(
                export.toString(),
                ControlEscapes.inDocument(export.toPrettyString()),
                yaml,
                DocumentParser.parse(yaml).toJson().toString())) {
          for (String prune : List.of("false", "true")) {
            assertThat(site.apply(site.firstKey, file, Map.of("prune", prune)).get("changes"))
                .as("seed %d", seed)
                .isEmpty();
          }
        }
        for (Bucket bucket : buckets) {
          String policy =
              YamlWriter.write(
                  site.call(site.firstKey, "GET /v1/buckets/{id}/policy", bucket.name(), ""));
          site.call(site.firstKey, "PUT /v1/buckets/{id}/policy", bucket.name(), policy);
        }
        assertThat(site.world()).as("seed %d", seed).isSameAs(world);
        assertThat(site.stored().entities()).containsExactlyInAnyOrderElementsOf(world.entities());
        for (String collection :
            List.of("projects", "users", "service-accounts", "groups", "buckets")) {
          for (JsonNode item : site.call(site.firstKey, "GET /v1/" + collection, "").get("items")) {
            assertThat(
                    site.call(
                        site.firstKey,
                        "GET /v1/" + collection + "/{id}",
                        item.get("name").asText(),
                        ""))
                .isEqualTo(item);
          }
        }
      }
    }
  }

  @Test
  void aKeyWithAnyExpiryCanBeRotatedAndItsSuccessorDeactivated() {
    try (Installation site = store.install()) {
      for (String time : TIMES) {
        String id = RandomCalls.fresh();
        site.apply(
            site.firstKey,
            "access_keys: [{account: service-account/default/admin, access_key_id: %s, secret_access_key: 12345678, expires_at: '%s'}]"
                .formatted(id, time),
            Map.of());
        for (String overlap : List.of("0", "999999999")) {
          site.pass(Duration.ofDays(400));
          JsonNode next =
              site.call(
                  site.firstKey,
                  "POST /v1/access-keys/{id}/rotate",
                  id,
                  "overlap_seconds: " + overlap);
          id = next.get("access_key_id").asText();

          JsonNode stopped =
              site.update(
                  site.firstKey,
                  "/v1/access-keys/{id}",
                  id,
                  "active: false, expires_at: " + next.get("expires_at"));

          assertThat(stopped.get("status").asText()).isEqualTo("inactive");
          assertThat(stopped.get("expires_at")).isEqualTo(next.get("expires_at"));
        }
      }
    }
  }

  @Test
  void anExpiryThatAnEarlierReleaseStoredPastTheYear9999IsReadAsItsEnd() {
    try (Installation site = store.install()) {
      AccessKey key = site.newKey(site.firstKey, "service-account/default/admin");
      site.services
          .management()
          .changeAsSystem(
              "test", draft -> draft.put(key.with(true, Instant.parse("+10000-06-01T00:00:00Z"))));

      assertThat(site.stored().get(AccessKey.class, key.id()).expiresAt())
          .isEqualTo("9999-12-31T23:59:59.999Z");
    }
  }

  private static String randomFile(Random random, int seed) {
    ObjectNode file = JsonNodeFactory.instance.objectNode();
    List<String> accounts = new ArrayList<>();
    List<String> resources = new ArrayList<>(List.of("tenant"));
    List<String> projects = names(random, seed);
    List<String> groups = names(random, seed + 7);
    for (String project : projects) {
      file.withArrayProperty("projects").add(project);
      resources.addAll(
          List.of(
              "project/" + project,
              "project/" + project + "/compute.instances/" + pick(random, NAMES)));
      for (String name : names(random, seed + 13)) {
        file.withArrayProperty("service_accounts").add("service-account/" + project + "/" + name);
        accounts.add("service-account/" + project + "/" + name);
      }
    }
    for (String name : names(random, seed + 19)) {
      String user = name + pick(random, List.of("", "", "'+@x"));
      file.withArrayProperty("users")
          .addObject()
          .put("name", user)
          .put("blocked", random.nextBoolean());
      accounts.add("user/" + user);
    }
    for (int i = 0; i < 3; i++) {
      String name = pick(random, List.of("1e", "00", "null-")) + seed + "0" + i;
      ObjectNode bucket =
          file.withObjectProperty("buckets")
              .putObject(name)
              .put("project", pick(random, projects))
              .put("audit", pick(random, List.of("none", "writes", "all")));
      resources.add("bucket/" + name);
      for (int rules = random.nextInt(6); rules > 0; rules--) {
        ObjectNode rule = bucket.withArrayProperty("policy").addObject();
        IntStream.rangeClosed(0, random.nextInt(6))
            .forEach(path -> rule.withArrayProperty("paths").add(path(random)));
        rule.putArray("roles").add("storage.viewer");
        if (random.nextInt(4) == 0) {
          rule.putObject("anonymous");
        } else {
          rule.put("group", pick(random, groups));
        }
      }
    }
    resources.addAll(accounts);
    groups.forEach(name -> resources.add("group/" + name));
    for (String name : groups) {
      ObjectNode group = file.withObjectProperty("groups").putObject(name);
      for (int i = random.nextInt(5); i > 0; i--) {
        group
            .withArrayProperty("members")
            .addObject()
            .put("account", pick(random, accounts))
            .put("expires_at", pick(random, TIMES));
        group
            .withArrayProperty("permits")
            .addObject()
            .put("role", pick(random, List.of(Role.values())).id())
            .put("resource", pick(random, resources));
      }
    }
    return file.toString();
  }

  /** Each name has its turn in each place, beside some others. */
  private static List<String> names(Random random, int turn) {
    return Stream.of(NAMES.get(turn % NAMES.size()), pick(random, NAMES), pick(random, NAMES))
        .distinct()
        .toList();
  }

  private static String path(Random random) {
    return Stream.generate(() -> pick(random, PIECES))
            .limit(1 + random.nextInt(5))
            .collect(Collectors.joining())
        + pick(random, List.of("", "*"));
  }

  private static <T> T pick(Random random, List<T> values) {
    return values.get(random.nextInt(values.size()));
  }
}
