package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import dev.rolegate.it.support.Wire;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The audit log, each test in a tenant of its own. */
class AuditIT {
  private static Gateway gateway;

  private final Key adminKey =
      Key.of(
          gateway
              .admin()
              .post("/v1/tenants", "{'name': '" + Scratch.name() + "'}")
              .ok()
              .get("admin_key"));
  private final AdminApi admin = gateway.as(adminKey);
  private final String bucket = admin.newBucket();

  @BeforeAll
  static void start() {
    gateway = Gateway.builder().with("--trusted-proxies", "127.0.0.1").start();
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  private RawRequest raw(String method, String rest) {
    return gateway.raw(method, "/" + bucket + rest).key(adminKey);
  }

  private static JsonNode eventOf(AdminApi reader, RawAnswer answer) {
    return reader.event("request_id=" + answer.headers().get("x-amz-request-id"));
  }

  private static String fields(JsonNode data, String... pointers) {
    return Stream.of(pointers)
        .map(pointer -> data.at("/" + pointer).asText("-"))
        .collect(Collectors.joining(" "));
  }

  @Test
  void aChangeIsACloudEventWithItsAuthorGroundBeforeAndAfter() {
    Key key = admin.keyWith("viewer", "tenant");
    admin.update("/v1/access-keys/" + key.id(), "'active': false, 'expires_at': null").ok();
    JsonNode event = admin.get("/v1/audit-events?limit=1").ok().at("/items/0");
    assertThat(fields(event, "specversion", "type", "datacontenttype"))
        .isEqualTo("1.0 dev.rolegate.access-key.update application/json");
    assertThat(fields(event, "id", "source", "time", "subject"))
        .matches("[0-9a-f-]{36} /rolegate/tenant-\\w+ 20\\S+Z service-account/default/\\S+");
    assertThat(
            fields(
                event.get("data"),
                "account",
                "access_key_id",
                "address",
                "via",
                "outcome",
                "decided_by/permission",
                "decided_by/group",
                "before/active",
                "after/active"))
        .isEqualTo(
            "service-account/default/admin "
                + adminKey.id()
                + " 127.0.0.1 api allowed iam.access-keys.modify group/admins true false");
    assertThat(admin.events("").toString()).doesNotContain(key.secret(), adminKey.secret(), "v1:");
    assertThat(fields(admin.event("action=tenant.create"), "account", "decided_by"))
        .isEqualTo("outsider -");
    assertThat(
            fields(
                eventOf(admin, raw("DELETE", "").send().ok()),
                "action",
                "via",
                "before/name",
                "decided_by/permission"))
        .isEqualTo("bucket.delete s3 " + bucket + " storage.buckets.delete");
  }

  @Test
  void allowedRequestsFollowTheBucketsMode() {
    Key key = admin.keyByRule(bucket, "storage.object-editor", "*");
    for (String mode : List.of("none", "writes", "all")) {
      gateway.cli(adminKey.variables(), "audit", "mode", bucket, mode).ok();
      raw("PUT", "/" + mode).key(key).body("x").send().ok();
      raw("GET", "/" + mode).key(key).send().ok();
    }
    raw("PUT", "/copy").header("x-amz-copy-source", bucket + "/all").send().ok();
    JsonNode last =
        eventOf(
            admin,
            raw("GET", "/absent").key(key).unsignedHeader("X-Forwarded-For", "192.0.2.7").send());
    assertThat(
            fields(
                last,
                "outcome",
                "status",
                "error",
                "address",
                "decided_by/rule",
                "decided_by/role"))
        .isEqualTo("failed 404 NoSuchKey 192.0.2.7 1 storage.object-editor");
    assertThat(admin.events("action=s3"))
        .map(data -> fields(data, "action", "key"))
        .containsExactlyInAnyOrder(
            "s3.PutObject writes",
            "s3.PutObject all",
            "s3.GetObject all",
            "s3.CopyObject copy",
            "s3.CopyObject all",
            "s3.GetObject absent");
    assertThat(admin.get("/v1/export").ok().at("/buckets/" + bucket + "/audit").asText())
        .isEqualTo("all");
  }

  @Test
  void eachKeyOfABatchHasItsOwnOutcome() {
    Key key = admin.keyByRule(bucket, "storage.object-editor", "a/*");
    admin.apply("buckets: {" + bucket + ": {audit: writes}}").ok();
    raw("POST", "?delete")
        .key(key)
        .body("<Delete><Object><Key>a/1</Key></Object><Object><Key>b/1</Key></Object></Delete>")
        .send()
        .ok();
    assertThat(
            fields(admin.event("key=a/"), "action", "outcome", "decided_by/rule")
                + fields(admin.event("key=b/"), "outcome"))
        .isEqualTo("s3.DeleteObjects allowed 1refused");
  }

  @Test
  void refusalsReachTheRightTenantAndHoldNoSecret() {
    Key reader = admin.keyWith("storage.viewer", "bucket/" + bucket);
    JsonNode lacking = eventOf(admin, raw("PUT", "/a%0Ab%22").key(reader).send());
    assertThat(fields(lacking, "outcome", "action", "key", "reason"))
        .startsWith("refused s3.PutObject a\nb\" service-account/")
        .contains("lacks storage.objects.upload");
    assertThat(
            fields(
                eventOf(admin, raw("GET", "/k%00").key(new Key(reader.id(), "wrong")).send()),
                "account",
                "access_key_id",
                "error"))
        .isEqualTo("unverified " + reader.id() + " SignatureDoesNotMatch");
    assertThat(
            eventOf(admin, raw("GET", "/k").key(new Key(reader.secret(), reader.id())).send())
                .toString())
        .contains("InvalidAccessKeyId")
        .doesNotContain(reader.secret());
    assertThat(fields(eventOf(admin, raw("GET", "/k").key(null).send()), "account"))
        .isEqualTo("anonymous");
    RawAnswer theft =
        gateway
            .raw("PUT", "/" + gateway.admin().newBucket() + "/own-name")
            .header("x-amz-copy-source", bucket + "/wanted")
            .send();
    assertThat(eventOf(admin, theft).toString())
        .contains("\"key\":\"wanted\"")
        .doesNotContain("own-name");
    RawAnswer foreign = raw("GET", "/k").key(gateway.adminKey()).send();
    assertThat(fields(eventOf(admin, foreign), "account", "outcome", "status"))
        .isEqualTo("outsider refused 404");
    assertThat(gateway.admin().events("request_id=" + foreign.headers().get("x-amz-request-id")))
        .isEmpty();
    assertThat(gateway.as(reader).post("/v1/users", "{'name': 'x'}").status()).isEqualTo(403);
    assertThat(fields(admin.event("action=api"), "route", "access_key_id"))
        .isEqualTo("POST /v1/users " + reader.id());
  }

  @Test
  void aFloodOfRefusalsIsCountedAndHidesNobodyElse() {
    Key noisy = admin.keyWith("auditor", "tenant");
    double before = gateway.metric("audit_dropped_total");
    int sent = 0;
    try (Wire wire = new Wire(gateway.url())) {
      for (;
          sent < 900 && (sent % 50 != 0 || gateway.metric("audit_dropped_total") == before);
          sent++) {
        raw("GET", "/k").key(noisy).sendOn(wire);
      }
    }
    eventOf(admin, raw("GET", "/other").key(admin.keyWith("auditor", "tenant")).send());
    double dropped = gateway.metric("audit_dropped_total", "rate_limit") - before;
    assertThat(dropped).isPositive();
    assertThat(admin.events("outcome=refused&key=k")).hasSize(sent - (int) dropped);
  }

  @Test
  void thePermissionsGuardAllOfIt() {
    String other = admin.newBucket();
    AdminApi editor = gateway.as(admin.keyWith("editor", "tenant"));
    AdminApi exporter = gateway.as(admin.keyWith("auditlogs.audit-event-exporter", "tenant"));
    String export = "{'bucket': '" + bucket + "'}";
    assertThat(editor.get("/v1/audit-events").problem()).contains("403", "audit.events.view");
    assertThat(editor.update("/v1/buckets/" + bucket + "/audit", "'mode': 'all'").problem())
        .contains("403", "audit.settings.modify");
    assertThat(editor.apply("buckets: {" + bucket + ": {audit: all}}").problem())
        .contains("403", "audit.settings.modify");
    assertThat(editor.post("/v1/audit-exports", export).problem())
        .contains("403", "audit.exports.create");
    assertThat(exporter.post("/v1/audit-exports", export).problem())
        .contains("403", "storage.objects.upload");
    assertThat(raw("GET", "").send().all("Key")).isEmpty();
    admin.post("/v1/audit-exports", export).ok();
    assertThat(editor.list("/v1/audit-exports", "id")).isEmpty();
    assertThat(exporter.list("/v1/audit-exports", "id")).hasSize(1);
    assertThat(
            gateway.as(admin.keyWith("auditlogs.audit-event-viewer", "bucket/" + other)).events(""))
        .map(data -> fields(data, "resource"))
        .containsOnly("bucket/" + other);
  }

  @Test
  void theCommandsListFollowAndExport() {
    Map<String, String> variables = new HashMap<>(gateway.adminEnv());
    variables.putAll(adminKey.variables());
    assertThat(
            gateway
                .cli(variables, "audit", "list", "--resource", "bucket/" + bucket, "--since", "1h")
                .ok())
        .hasLineCount(2)
        .containsPattern("allowed +bucket.create +service-account/default/admin");
    Program follower =
        Program.start(
            Program.rolegate(
                List.of(),
                List.of("audit", "list", "--follow", "--action", "bucket", "-o", "json")),
            variables);
    Unchecked.await("the first event", () -> follower.out().contains(bucket));
    String later = admin.newBucket();
    Unchecked.await("the next", () -> follower.out().contains(later));
    follower.process().destroy();
    assertThat(follower.finish().out()).hasLineCount(2);
    JsonNode export =
        gateway.cli(variables, "audit", "export", "--to", later + "/logs", "-o", "json").json();
    List<String> lines =
        gateway
            .raw("GET", "/" + later + "/" + export.get("prefix").asText() + "000001.jsonl")
            .key(adminKey)
            .send()
            .ok()
            .body()
            .lines()
            .toList();
    assertThat(lines)
        .hasSize(export.get("events").asInt())
        .map(line -> Unchecked.get(() -> new ObjectMapper().readTree(line)))
        .isEqualTo(
            gateway.cli(variables, "audit", "list", "-o", "json").json().valueStream().toList());
    assertThat(gateway.cli(variables, "audit", "exports").ok()).contains("done", later);
  }

  @Test
  void oldEventsExpire() {
    try (Gateway forgetful = Gateway.builder().with("--audit-retention", "2s").start()) {
      Unchecked.await(
          "an event",
          () ->
              !forgetful
                  .admin()
                  .events("resource=bucket/" + forgetful.admin().newBucket())
                  .isEmpty());
      Unchecked.await("its expiry", () -> forgetful.admin().events("").isEmpty());
    }
  }
}
