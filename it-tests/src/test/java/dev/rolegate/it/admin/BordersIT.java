package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** What one tenant's requests leave in another's audit log, and what reaches a terminal. */
class BordersIT {
  private static final String INVISIBLE = "(?s).*[\\p{Cc}\\p{Cf}\\p{Cn}&&[^\\n\\t]].*";
  private static final Path ACCESS_LOG = Scratch.folder().resolve("access.log");

  private static Gateway gateway;

  private final Key keyOfA = newTenant();
  private final Key keyOfB = newTenant();
  private final AdminApi a = gateway.as(keyOfA);
  private final AdminApi b = gateway.as(keyOfB);
  private final String bucket = a.newBucket();

  @BeforeAll
  static void start() {
    gateway = Gateway.builder().with("--access-log", ACCESS_LOG.toString()).start();
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  private static Key newTenant() {
    return Key.of(
        gateway
            .admin()
            .post("/v1/tenants", "{'name': '" + Scratch.name() + "'}")
            .ok()
            .get("admin_key"));
  }

  private static String queryFor(RawAnswer answer) {
    assertThat(answer.status()).isEqualTo(403);
    return "request_id=" + answer.headers().get("x-amz-request-id");
  }

  private static String fields(JsonNode data, String... names) {
    return Stream.of(names)
        .map(name -> data.path(name).asText("-"))
        .collect(Collectors.joining(" "));
  }

  private RawRequest form(Key key, String objectKey) {
    Map<String, String> fields =
        new LinkedHashMap<>(
            gateway
                .raw("POST", "/" + bucket)
                .key(key)
                .signForm(
                    Instant.now().plusSeconds(600),
                    "{'bucket': '" + bucket + "'}, ['starts-with', '$key', '']"));
    fields.put("key", objectKey);
    return gateway.raw("POST", "/" + bucket).key(null).form(fields, "f", new byte[1]);
  }

  private void assertNothingStored() {
    assertThat(gateway.raw("GET", "/" + bucket).key(keyOfA).send().ok().all("Key")).isEmpty();
  }

  @Test
  void whoeverImportsADeletedKeysIdLearnsNothingOfItsOldClient() {
    Key old = a.newKey("service-account/default/admin");
    a.call("DELETE", "/v1/access-keys/" + old.id(), "").ok();
    b.post(
            "/v1/access-keys",
            "{'account': 'service-account/default/admin', 'access_key_id': '"
                + old.id()
                + "', 'secret_access_key': 'another secret'}")
        .ok();
    String path = "/" + bucket + "/private";

    Map.of(
            gateway.raw("PUT", path).key(old).body("x"), "s3.PutObject",
            gateway.raw("PUT", path).key(old).presigned(60), "s3.PutObject",
            gateway
                    .raw(
                        "PUT",
                        path
                            + "?AWSAccessKeyId="
                            + old.id()
                            + "&Signature=x&Expires="
                            + Instant.now().plusSeconds(600).getEpochSecond())
                    .key(null),
                "s3.PutObject",
            form(old, "private"), "s3.PutObject",
            gateway
                    .raw("PUT", path)
                    .key(old)
                    .header("x-amz-copy-source", bucket + "/private-source"),
                "s3.CopyObject",
            gateway.raw("GET", path + "?versionId=private").key(old), "s3.GetObject",
            gateway.raw("GET", "/" + bucket + "?prefix=private").key(old), "s3.ListObjects")
        .forEach(
            (request, action) -> {
              String query = queryFor(request.send());
              assertThat(
                      fields(
                          a.event(query), "action", "account", "access_key_id", "resource", "key"))
                  .isEqualTo(action + " unverified " + old.id() + " bucket/" + bucket + " private");
              assertThat(fields(b.event(query), "action", "access_key_id", "resource"))
                  .isEqualTo(action + " " + old.id() + " tenant");
            });
    b.event(queryFor(gateway.raw("PUT", "/private-bucket").key(old).send()));
    assertThat(gateway.as(old).get("/v1/users/private").status()).isEqualTo(401);
    assertThat(gateway.as(new Key("UNKNOWN", "secret")).get("/v1/users/private").status())
        .isEqualTo(401);

    assertThat(fields(b.event("action=api"), "route")).isEqualTo("GET /v1/users/{id}");
    assertThat(fields(gateway.admin().event("action=api"), "route"))
        .isEqualTo("GET /v1/users/{id}");
    assertThat(b.get("/v1/audit-events").ok().toString()).doesNotContain("private", bucket);
    assertNothingStored();
  }

  @Test
  void aFormWithABadSignatureIsAnUploadInItsKeysTenant() {
    String query = queryFor(form(new Key(keyOfB.id(), "wrong"), "k").send());

    assertThat(fields(b.event(query), "action", "account", "access_key_id", "key", "error"))
        .isEqualTo("s3.PutObject unverified " + keyOfB.id() + " k SignatureDoesNotMatch");
    assertThat(a.events(query)).isEmpty();
    assertNothingStored();
  }

  @Test
  void aRefusedCreationIsToldToTheCallersTenant() {
    String query =
        queryFor(gateway.raw("PUT", "/" + bucket).key(b.keyWith("viewer", "tenant")).send());

    assertThat(fields(b.event(query), "action", "resource", "resource_id"))
        .isEqualTo("s3.CreateBucket bucket/" + bucket + " -");
    assertThat(a.events(query)).isEmpty();
  }

  @Test
  void noCommandAndNoLogShowsAnInvisibleCharacterAsItIs() throws IOException {
    String key = "a\u202eb\u009b2J\uffff";
    String escaped = "a\\u202Eb\\u009B2J\\uFFFF";
    a.event(
        queryFor(gateway.raw("GET", "/" + bucket + "/" + RawRequest.encode(key)).key(null).send()));
    a.update(
            "/v1/buckets/" + bucket + "/policy",
            "'rules': [{'paths': ['" + key + "'], 'roles': ['storage.viewer'], 'anonymous': {}}]")
        .ok();
    Path file = Scratch.folder().resolve("access.yaml");

    assertThat(cli("audit", "list").ok()).contains(escaped).doesNotMatch(INVISIBLE);
    Program.Result json = cli("audit", "list", "-o", "json");
    assertThat(json.ok()).doesNotMatch(INVISIBLE);
    assertThat(json.json().findValuesAsText("key")).containsExactly(key);
    Files.writeString(file, cli("export").ok());
    assertThat(Files.readString(file)).doesNotMatch(INVISIBLE);
    assertThat(cli("apply", "--prune", "-f", file.toString()).ok()).contains("No changes.");
    Files.writeString(file, "users: [\"" + escaped + "\"]");
    assertThat(cli("apply", "-f", file.toString()).err()).contains(escaped).doesNotMatch(INVISIBLE);
    Unchecked.await(
        "the access log",
        () -> Unchecked.get(() -> Files.readString(ACCESS_LOG)).contains(escaped));
  }

  @Test
  void applyNamesTheFlagThatAcceptsANamesake() throws IOException {
    Path file =
        Files.writeString(
            Scratch.folder().resolve("access.yaml"),
            "{projects: [ml], service_accounts: [ml/ingest], groups: {admins: {members:"
                + " [service-account/ml/ingest]}}}");
    a.apply(Files.readString(file)).ok();
    AdminApi lead = gateway.as(a.keyWith("admin", "project/ml"));
    lead.call("DELETE", "/v1/service-accounts/ml%2Fingest", "").ok();
    lead.post("/v1/service-accounts", "{'name': 'ml/ingest'}").ok();
    AdminApi namesake = gateway.as(lead.newKey("service-account/ml/ingest"));

    Program.Result stopped = cli("apply", "-f", file.toString());

    assertThat(stopped.exit()).isEqualTo(5);
    assertThat(stopped.err()).contains("`--accept-namesakes service-account/ml/ingest`");
    assertThat(namesake.get("/v1/whoami").ok().get("groups")).isEmpty();
    cli("apply", "-f", file.toString(), "--accept-namesakes", "service-account/ml/ingest").ok();
    assertThat(namesake.get("/v1/whoami").ok().get("groups")).hasSize(1);
  }

  private Program.Result cli(String... arguments) {
    return gateway.cli(keyOfA.variables(), arguments);
  }
}
