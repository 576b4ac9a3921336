package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Tenants, and what takes a tenant of its own to test: exports, pages and the OpenAPI document. */
class TenantsIT {
  private final Gateway gateway = Sites.embedded().gateway();
  private final String name = Scratch.name();
  private final Key key = newTenant(name);
  private final AdminApi admin = gateway.as(key);

  private Key newTenant(String tenant) {
    return Key.of(
        gateway.admin().post("/v1/tenants", "{'name': '" + tenant + "'}").ok().get("admin_key"));
  }

  @Test
  void anotherTenantsResourcesLookAbsentEvenToAnOperator() {
    String theirs = admin.newBucket();
    String ours = gateway.admin().newBucket();

    Sites.embedded()
        .assertUnchanged(
            List.of(theirs, ours),
            () -> {
              assertThat(
                      List.of(
                          gateway.raw("PUT", "/" + theirs + "/k"),
                          gateway.raw("DELETE", "/" + ours).key(key),
                          gateway
                              .raw("PUT", "/" + theirs + "/k")
                              .key(key)
                              .header("x-amz-copy-source", ours + "/k")))
                  .map(request -> request.send().outcome())
                  .containsOnly("404 NoSuchBucket");
              assertThat(gateway.raw("PUT", "/" + ours).key(key).send().outcome())
                  .isEqualTo("409 BucketAlreadyExists");
            });
    assertThat(gateway.admin().get("/v1/buckets/" + theirs).status()).isEqualTo(404);
    assertThat(admin.get("/v1/access-keys/" + gateway.adminKey().id()).status()).isEqualTo(404);
    assertThat(admin.list("/v1/tenants", "name")).containsExactly(name);
    assertThat(admin.post("/v1/tenants", "{'name': 'more'}").problem())
        .contains("only an operator");
  }

  @Test
  void anOperatorAdoptsABucketForATenant() {
    String bucket = Sites.embedded().unadoptedBucket("k", "theirs");

    gateway.cli("bucket", "adopt", bucket, "--tenant", name).ok();

    assertThat(gateway.raw("GET", "/" + bucket + "/k").key(key).send().body()).isEqualTo("theirs");
  }

  @Test
  void aBucketsAdminManagesItsPermitsAndPolicyAndSeesNothingElse() {
    String bucket = admin.newBucket();
    String other = admin.newBucket();
    AdminApi keeper = gateway.as(admin.keyWith("admin", "bucket/" + bucket));

    keeper
        .post(
            "/v1/permits",
            "{'group': 'admins', 'role': 'viewer', 'resource': 'bucket/" + bucket + "'}")
        .ok();
    keeper
        .update(
            "/v1/buckets/" + bucket + "/policy",
            "'rules': [{'paths': ['a'], 'roles': ['storage.viewer'], 'group': 'viewers'}]")
        .ok();

    assertThat(keeper.list("/v1/buckets", "name")).containsExactly(bucket);
    assertThat(keeper.list("/v1/permits", "resource")).containsOnly("bucket/" + bucket);
    assertThat(
            List.of(
                "tenants",
                "projects",
                "users",
                "service-accounts",
                "groups",
                "memberships",
                "access-keys"))
        .allSatisfy(list -> assertThat(keeper.list("/v1/" + list, "id")).isEmpty());
    assertThat(keeper.list("/v1/who-can?bucket=" + bucket, "members")).containsOnly("null");
    assertThat(
            List.of(
                keeper.get("/v1/buckets/" + other),
                keeper.get("/v1/export"),
                keeper.post("/v1/groups", "{'name': 'g'}"),
                keeper.post("/v1/buckets", "{'name': 'mine'}")))
        .map(AdminApi.Answer::status)
        .containsOnly(403);
  }

  @Test
  void listsComeInPagesThatNeitherSkipNorRepeat() {
    List<String> users = IntStream.range(100, 350).mapToObj(i -> "u" + i).toList();
    admin.apply("users: " + users).ok();

    JsonNode first = admin.get("/v1/users").ok();
    admin.call("DELETE", "/v1/users/u150", "").ok();
    List<String> rest =
        admin.list(
            "/v1/users?limit=1000&page_token=" + first.get("next_page_token").asText(), "name");

    assertThat(first.get("items").findValuesAsText("name")).isEqualTo(users.subList(0, 100));
    assertThat(rest).isEqualTo(users.subList(100, 250));
    assertThat(admin.get("/v1/users?limit=0").status()).isEqualTo(400);
  }

  @Test
  void anExportChangesNothingWhereItCameFromAndRebuildsTheTenantElsewhere() {
    admin
        .apply(
            """
            projects: [no, 007]
            users: [null, {name: o'hara@example.com, blocked: true}]
            service_accounts: [007/1e3]
            groups:
              on:
                project: 007
                members: [service-account/007/1e3, {account: user/null, expires_at: 2020-01-02T03:04:05+01:00}]
                permits: [{role: editor, resource: project/007/compute.disks/d}, {role: admin, resource: bucket/%1$s}]
              empty:
            buckets:
              %1$s:
                project: 007
                policy:
                  - {paths: ["*", "é: #?"], roles: [storage.viewer], anonymous: {}}
                  - {paths: ["a/*"], roles: [storage.uploader, storage.viewer], group: on}
            """
                .formatted(name))
        .ok();
    String exported = gateway.cli(key.variables(), "export").ok();
    Path file =
        Scratch.file(
            "access.yaml",
            ("\uFEFF" + exported.replace("\n", "\r\n")).getBytes(StandardCharsets.UTF_16LE));

    assertThat(exported)
        .contains("blocked: true", "2020-01-02T02:04:05Z")
        .doesNotContain(key.secret());
    assertThat(gateway.cli(key.variables(), "apply", "-f", file.toString(), "--prune").ok())
        .isEqualTo("No changes.\n");
    try (Gateway elsewhere = Gateway.builder().start()) {
      elsewhere.cli("apply", "-f", file.toString()).ok();
      assertThat(elsewhere.cli("export").ok()).isEqualTo(exported);
    }
  }

  @Test
  void theOpenApiDocumentNamesExactlyTheRoutesThatAreServed() {
    JsonNode document =
        Unchecked.get(
            () ->
                new ObjectMapper()
                    .readTree(
                        new RawRequest(gateway.adminUrl(), "GET", "/openapi.json")
                            .send()
                            .ok()
                            .body()));
    String bucket = admin.newBucket();

    assertThat(document.get("paths").properties())
        .hasSizeGreaterThan(25)
        .allSatisfy(
            path -> {
              for (String method : List.of("get", "post", "put", "delete")) {
                RawAnswer unsigned =
                    new RawRequest(
                            gateway.adminUrl(),
                            method.toUpperCase(Locale.ROOT),
                            path.getKey().replace("{id}", "x"))
                        .send();
                JsonNode operation = path.getValue().path(method);
                assertThat(unsigned.status())
                    .as("%s %s", method, path.getKey())
                    .isEqualTo(
                        operation.isMissingNode() ? 405 : operation.has("security") ? 200 : 401);
              }
              if (path.getKey().matches("/v1/[a-z-]+")
                  && path.getValue().has("get")
                  && !path.getKey().equals("/v1/export")) {
                JsonNode answer =
                    admin
                        .get(
                            path.getKey()
                                + (path.getKey().endsWith("who-can") ? "?bucket=" + bucket : ""))
                        .ok();
                assertFits(
                    answer,
                    path.getValue().at("/get/responses/200/content/application~1json/schema"),
                    document);
              }
            });
    assertThat(document.findValuesAsText("$ref"))
        .allMatch(reference -> document.at(reference.substring(1)).isObject());
  }

  private static void assertFits(JsonNode value, JsonNode schema, JsonNode document) {
    if (schema.has("$ref")) {
      assertFits(value, document.at(schema.get("$ref").asText().substring(1)), document);
    } else if (schema.has("anyOf")) {
      assertFits(value, schema.get("anyOf").get(value.isNull() ? 1 : 0), document);
    } else if (!schema.isObject() || !schema.isEmpty()) {
      assertThat(value.getNodeType().name().toLowerCase(Locale.ROOT).replace("number", "integer"))
          .as("%s", value)
          .isEqualTo(schema.path("type").asText());
      assertThat(schema.path("required")).allMatch(field -> value.has(field.asText()));
      value
          .properties()
          .forEach(
              field ->
                  assertFits(
                      field.getValue(),
                      schema.has("properties")
                          ? schema.get("properties").path(field.getKey())
                          : schema.path("additionalProperties"),
                      document));
      value
          .valueStream()
          .filter(item -> value.isArray())
          .forEach(item -> assertFits(item, schema.get("items"), document));
    }
  }
}
