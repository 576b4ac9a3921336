package dev.rolegate.it.program;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawRequest;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class AdminApiIT {
  private static final String FILE =
      """
      projects: [ml, web]
      users: [alice@example.com]
      service_accounts: [ml/ingest]
      groups:
        ingest:
          members: [service-account/ml/ingest]
          permits:
            - {role: storage.uploader, resource: bucket/datasets}
        team-a:
          members: [user/alice@example.com]
          permits:
            - {role: editor, resource: project/ml/compute.instances/trainer}
      buckets:
        datasets:
          project: ml
          policy:
            - {paths: ["team-a/*"], roles: [storage.object-editor], group: team-a}
            - {paths: ["public/*"], roles: [storage.object-viewer], anonymous: {}}
      """;

  private static Gateway gateway;
  private static AdminApi admin;

  @BeforeAll
  static void start() {
    gateway = Gateway.builder().start();
    admin = gateway.admin();
    admin.apply(FILE).ok();
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  private static JsonNode check(
      AdminApi api, String account, String permission, String resource, String key) {
    return api.post(
            "/v1/check",
            "{'account': '%s', 'permission': '%s', 'resource': '%s'%s}"
                .formatted(
                    account, permission, resource, key == null ? "" : ", 'key': '" + key + "'"))
        .ok();
  }

  @Test
  void aSecondApplyChangesNothing() {
    assertThat(admin.apply(FILE).ok().get("changes")).isEmpty();
  }

  @Test
  void aDryRunOrAFailedApplyChangesNothing() {
    String file = "{projects: [tried], buckets: {tried: {project: tried}}%s}";

    assertThat(admin.call("POST", "/v1/apply?dry_run=true", file.formatted("")).ok().get("changes"))
        .map(change -> change.get("name").asText())
        .containsExactly("project/tried", "bucket/tried");
    assertThat(
            admin
                .apply(file.formatted(", groups: {g: {members: [user/alice@example.org]}}"))
                .problem())
        .isEqualTo(
            "404 user/alice@example.org does not exist; did you mean user/alice@example.com?");
    assertThat(admin.call("POST", "/v1/apply?dryrun=true", file.formatted("")).problem())
        .startsWith("400")
        .contains("did you mean dry_run?");

    assertThat(gateway.dataDir().resolve("objects/tried")).doesNotExist();
    assertThat(admin.apply(file.formatted("")).ok().get("changes")).hasSize(2);
  }

  @Test
  void checkNamesThePermitOrRuleForAnyService() {
    String alice = "user/alice@example.com";

    assertThat(
            check(admin, alice, "storage.objects.delete", "bucket/datasets", "team-a/x")
                .get("reason")
                .asText())
        .endsWith("by rule 1 of bucket/datasets");
    assertThat(
            check(admin, alice, "storage.objects.delete", "bucket/datasets", "team-b/x")
                .get("allowed")
                .asBoolean())
        .isFalse();
    assertThat(
            check(
                    admin,
                    alice,
                    "compute.instances.stop",
                    "project/ml/compute.instances/trainer",
                    null)
                .get("reason")
                .asText())
        .contains("has editor on project/ml/compute.instances/trainer");
    assertThat(
            check(
                    admin,
                    alice,
                    "compute.instances.stop",
                    "project/ml/compute.instances/other",
                    null)
                .get("allowed")
                .asBoolean())
        .isFalse();
  }

  @Test
  void anyoneMayCheckTheirOwnAccessAndLearnsNothingElse() {
    String self = "service-account/ml/ingest";
    AdminApi ingest = gateway.as(admin.newKey(self));

    assertThat(
            check(ingest, self, "storage.objects.upload", "bucket/datasets", null)
                .get("allowed")
                .asBoolean())
        .isTrue();
    assertThat(check(ingest, self, "iam.projects.view", "project/none", null).toString())
        .isEqualTo(
            check(ingest, self, "iam.projects.view", "project/web", null)
                .toString()
                .replace("web", "none"));
    assertThat(
            ingest
                .post(
                    "/v1/check",
                    "{'account': 'user/alice@example.com', 'permission': 'storage.objects.list',"
                        + " 'resource': 'bucket/datasets'}")
                .problem())
        .startsWith("403")
        .contains("iam.permits.view");
    assertThat(ingest.apply("projects: [web]").problem())
        .isEqualTo(ingest.apply("projects: [none]").problem())
        .startsWith("403");
  }

  @Test
  void nobodyGainsARightThroughManagement() {
    Key leadKey = admin.keyIn("ml", "admin", "project/ml");
    AdminApi lead = gateway.as(leadKey);
    admin
        .apply(
            "{service_accounts: [ml/strong], groups: {reach: {project: ml}, wide: {members:"
                + " [service-account/ml/strong], permits: [{role: viewer, resource:"
                + " project/web}]}}}")
        .ok();
    AdminApi editor = gateway.as(admin.keyWith("editor", "tenant"));

    assertThat(
            List.of(
                lead.apply("groups: {reach: {permits: [{role: admin, resource: tenant}]}}"),
                lead.apply("groups: {admins: {members: [service-account/ml/ingest]}}"),
                lead.apply("buckets: {elsewhere: {project: web}}"),
                lead.post("/v1/access-keys", "{'account': 'service-account/ml/strong'}"),
                lead.post("/v1/access-keys", "{'account': 'service-account/default/admin'}"),
                lead.apply(
                    "access_keys: [{account: service-account/ml/strong, access_key_id: MINE,"
                        + " secret_access_key: my-own-secret}]"),
                lead.call("DELETE", "/v1/access-keys/" + gateway.adminKey().id(), ""),
                lead.call("POST", "/v1/apply?prune=true", ""),
                lead.post("/v1/adopt", "{'all': true}"),
                editor.apply("buckets: {datasets: {policy: []}}"),
                editor.apply(
                    "buckets: {opened: {policy: [{paths: ['*'], roles: [storage.viewer], anonymous:"
                        + " {}}]}}"),
                editor.post("/v1/access-keys", "{'account': 'service-account/ml/ingest'}")))
        .map(AdminApi.Answer::status)
        .containsOnly(403);
    assertThat(
            lead.apply(
                    "access_keys: [{account: service-account/ml/ingest, access_key_id: "
                        + gateway.adminKey().id()
                        + ", secret_access_key: my-own-secret}]")
                .status())
        .isEqualTo(409);
    assertThat(
            lead.apply(
                    "groups: {reach: {members: [service-account/ml/strong], permits: [{role:"
                        + " auditor, resource: bucket/datasets}]}}")
                .ok()
                .get("warnings")
                .toString())
        .contains("viewer is recommended");
  }

  @Test
  void pruningRemovesTheUnnamedButNeverTheLastAdmin() {
    try (Gateway own = Gateway.builder().start()) {
      own.admin().apply(FILE).ok();
      Key ingest = own.admin().newKey("service-account/ml/ingest");

      assertThat(
              own.admin()
                  .call("POST", "/v1/apply?prune=true", "users: [alice@example.com]")
                  .problem())
          .startsWith("409")
          .contains("no admin");
      assertThat(own.admin().call("DELETE", "/v1/access-keys/" + own.adminKey().id(), "").problem())
          .startsWith("409");
      assertThat(own.raw("PUT", "/datasets/k").key(ingest).send().outcome()).isEqualTo("200");

      own.admin()
          .call(
              "POST",
              "/v1/apply?prune=true",
              "groups: {admins: {members: [service-account/default/admin]}}")
          .ok();

      assertThat(own.raw("PUT", "/datasets/k").key(ingest).send().outcome())
          .isEqualTo("403 InvalidAccessKeyId");
      assertThat(own.raw("GET", "/datasets/k").send().outcome()).isEqualTo("200");
    }
  }

  @Test
  void aCallMustBeSignedForThisServiceWithItsBody() {
    Supplier<RawRequest> call =
        () ->
            new RawRequest(gateway.adminUrl(), "POST", "/v1/apply")
                .key(gateway.adminKey())
                .scope(null, "rolegate")
                .body("projects: [forged]");

    assertThat(
            List.of(
                call.get().key(null),
                call.get().key(new Key(gateway.adminKey().id(), "wrong")),
                call.get().scope(null, "s3"),
                call.get().presigned(60),
                call.get().payloadHash("UNSIGNED-PAYLOAD"),
                call.get().payloadHash(RawRequest.sha256(new byte[0]))))
        .map(RawRequest::send)
        .allSatisfy(
            answer -> {
              assertThat(answer.status()).isEqualTo(401);
              assertThat(answer.headers())
                  .containsEntry("content-type", "application/problem+json");
            });
    assertThat(call.get().send().body()).contains("project/forged");
  }

  @Test
  void badCallsAreProblemDocuments() {
    assertThat(admin.call("GET", "/v1/nothing", "").problem()).startsWith("404");
    assertThat(admin.call("GET", "/v1/apply", "").problem()).startsWith("405");
    assertThat(admin.post("/v1/access-keys", "{").problem()).startsWith("400");
    assertThat(admin.post("/v1/access-keys", "{}").problem())
        .isEqualTo("400 \"account\" is missing");
    assertThat(admin.call("DELETE", "/v1/access-keys/none", "").problem()).startsWith("404");
    assertThat(admin.apply("#".repeat(17 << 20)).problem()).startsWith("413");
    assertThat(
            admin
                .apply(
                    "access_keys: [{account: service-account/ml/ingest, access_key_id: ENV,"
                        + " secret_env: HOME}]")
                .problem())
        .startsWith("400 only `rolegate apply` reads");
  }
}
