package dev.rolegate.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Sts;
import dev.rolegate.it.support.Unchecked;
import java.net.URI;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** The routes behind the console's Files page, and what the S3 port does with their URLs. */
class FileRoutesIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String ALLOW_ORIGIN = "access-control-allow-origin";

  private final Site site = Sites.embedded();
  private final Gateway gateway = site.gateway();
  private final String console = gateway.adminUrl().toString();
  private final String bucket = gateway.admin().newBucket();
  private final Key key = gateway.admin().keyByRule(bucket, "storage.object-editor", "mine/*");
  private final Page page = signIn(key);

  /** A signed-in page of the console. Its JSON is written with single quotes. */
  private record Page(URI url, String cookie, String token) {
    RawAnswer post(String route, String origin, String json) {
      return new RawRequest(url, "POST", "/console" + route)
          .header("Cookie", cookie)
          .header("X-Rolegate-Console", token)
          .header("Origin", origin)
          .body(json.replace('\'', '"'))
          .send();
    }

    RawAnswer post(String route, String json) {
      return post("/v1/files/" + route, url.toString(), json);
    }
  }

  @AfterEach
  void checkGateway() {
    gateway.assertHealthy();
  }

  private Page signIn(Key as) {
    RawAnswer answer =
        new Page(gateway.adminUrl(), "", "none")
            .post(
                "/session",
                console,
                "{'access_key_id': '%s', 'secret_access_key': '%s'}"
                    .formatted(as.id(), as.secret()));
    return new Page(
        gateway.adminUrl(),
        answer.ok().headers().get("set-cookie").replaceFirst(";.*", ""),
        json(answer).get("token").asText());
  }

  private static JsonNode json(RawAnswer answer) {
    return Unchecked.get(() -> JSON.readTree(answer.ok().body()));
  }

  private String request(String method, String objectKey) {
    return "{'method': '%s', 'bucket': '%s', 'key': '%s'}".formatted(method, bucket, objectKey);
  }

  private String presigned(String method, String objectKey) {
    return targetOf(
        json(page.post("presign", "{'requests': [" + request(method, objectKey) + "]}"))
            .at("/urls/0"));
  }

  private String targetOf(JsonNode url) {
    assertThat(url.asText()).startsWith(gateway.url() + "/").doesNotContain(key.secret());
    return url.asText().substring(gateway.url().toString().length());
  }

  private RawRequest from(String origin, String method, String target) {
    return new RawRequest(gateway.url(), method, target).header("Origin", origin);
  }

  private RawAnswer preflight(String origin, String method, String target) {
    return from(origin, "OPTIONS", target).header("Access-Control-Request-Method", method).send();
  }

  private JsonNode rights(Page of, String bucketName, String prefix, String keys) {
    return json(
        of.post(
            "rights",
            "{'bucket': '%s', 'prefix': '%s', 'keys': [%s]}".formatted(bucketName, prefix, keys)));
  }

  private static List<String> granted(JsonNode rights) {
    return rights
        .propertyStream()
        .filter(right -> right.getValue().asBoolean())
        .map(right -> right.getKey())
        .toList();
  }

  private RawAnswer link(String objectKey, long seconds) {
    return page.post(
        "link",
        "{'bucket': '%s', 'key': '%s', 'expires_in': %d}".formatted(bucket, objectKey, seconds));
  }

  @Test
  void aMarkerOpensTheResponseOnlyToTheConsolesOrigin() {
    String put = presigned("PUT", "mine/a");

    assertThat(preflight(console, "PUT", put).ok().headers())
        .containsEntry(ALLOW_ORIGIN, console)
        .containsEntry("access-control-allow-methods", "PUT")
        .doesNotContainKey("access-control-allow-credentials");
    assertThat(from(console, "PUT", put).body("text").send().ok().headers())
        .containsEntry(ALLOW_ORIGIN, console)
        .doesNotContainKey("access-control-allow-credentials");
    assertThat(
            List.of(
                preflight("http://other.example", "PUT", put),
                preflight(gateway.url().toString(), "PUT", put),
                preflight("null", "PUT", put),
                preflight(console, "DELETE", put),
                preflight(console, "PUT", put.replace("mine/a", "mine/b")),
                preflight(console, "PUT", put + "&tagging="),
                preflight(console, "PUT", put.replaceFirst("console\\.", "console.A")),
                preflight(console, "PUT", put.replaceFirst("console\\.", "console.!"))))
        .allSatisfy(
            answer -> {
              assertThat(answer.outcome()).isEqualTo("403 AccessForbidden");
              assertThat(answer.headers()).doesNotContainKey(ALLOW_ORIGIN);
            });
    assertThat(
            from("http://other.example", "GET", presigned("GET", "mine/a")).send().ok().headers())
        .doesNotContainKey(ALLOW_ORIGIN);
  }

  @Test
  void aMarkerNeverOpensAnAnonymousRequest() {
    gateway.raw("PUT", "/" + bucket + "/open").body("text").send().ok();
    gateway
        .admin()
        .apply(
            "buckets: {%s: {policy: [{paths: [open], roles: [storage.object-viewer], anonymous: {}}]}}"
                .formatted(bucket))
        .ok();
    String anonymous = presigned("GET", "open").replaceAll("X-Amz-[^&]*&?", "");

    assertThat(anonymous).contains("x-id=console.");
    assertThat(from(console, "GET", anonymous).send().ok().headers())
        .doesNotContainKey(ALLOW_ORIGIN);
    assertThat(from(console, "GET", anonymous + "X-Amz-Signature=").send().status()).isEqualTo(400);
  }

  @Test
  void theS3PortRefusesWhatTheCallerMayNotDoAndThePageCanReadWhy() {
    gateway.raw("PUT", "/" + bucket + "/theirs/a").body("text").send().ok();
    String copy =
        "{'requests': [{'method': 'PUT', 'bucket': '%1$s', 'key': 'mine/a', 'query':"
            + " {'x-amz-copy-source': '/%1$s/theirs/a'}}]}";

    site.assertUnchanged(
        bucket,
        () ->
            assertThat(
                    Stream.of(
                            from(console, "GET", presigned("GET", "theirs/a")),
                            from(console, "PUT", presigned("PUT", "theirs/a")).body("other"),
                            from(console, "DELETE", presigned("DELETE", "theirs/a")),
                            from(
                                console,
                                "PUT",
                                targetOf(
                                    json(page.post("presign", copy.formatted(bucket)))
                                        .at("/urls/0"))))
                        .map(RawRequest::send))
                .allSatisfy(
                    answer -> {
                      assertThat(answer.outcome()).isEqualTo("403 AccessDenied");
                      assertThat(answer.headers()).containsEntry(ALLOW_ORIGIN, console);
                    }));
  }

  @Test
  void onlyThePagesOwnRequestsArePresigned() {
    String get = request("GET", "mine/a");
    assertThat(
            Stream.of(
                    request("DELETE", ""),
                    request("GET", "mine/../a"),
                    request("TRACE", "mine/a"),
                    "{'method': 'GET', 'bucket': '" + bucket + "/mine', 'key': 'a'}",
                    "{'method': 'GET', 'query': {'Action': 'GetSessionToken'}}",
                    get.replace("}", ", 'query': {'x-amz-expires': '604800'}}"),
                    get.replace("}", ", 'query': {'tagging': ''}}"))
                .map(each -> page.post("presign", "{'requests': [" + each + "]}").status()))
        .containsOnly(400);
    assertThat(
            Stream.of(100, 101)
                .map(count -> "{'requests': " + Collections.nCopies(count, get) + "}")
                .map(batch -> page.post("presign", batch).status()))
        .containsExactly(200, 413);
    assertThat(presigned("GET", "mine/a")).contains("X-Amz-Expires=300&");
    RawAnswer oneOrigin =
        page.post("/v1/files/presign", gateway.url().toString(), "{'requests': [" + get + "]}");
    assertThat(oneOrigin.status()).isEqualTo(409);
    assertThat(oneOrigin.body()).contains("share the origin", "--public-url");
    assertThat(gateway.as(key).post("/v1/files/presign", "{'requests': []}").status())
        .isEqualTo(404);
    assertThat(gateway.unsigned("/openapi.json").body()).doesNotContain("/v1/files", "s3-endpoint");
  }

  @Test
  void thePolicyGainsOnlyTheS3PortsOrigin() {
    for (String path : List.of("/", "/console/callback?code=a&state=b")) {
      assertThat(gateway.unsigned(path).ok().headers().get("content-security-policy"))
          .contains(
              "script-src 'self';",
              "img-src 'self' " + gateway.url() + ";",
              "connect-src 'self' " + gateway.url() + ";")
          .doesNotContain("blob:", "data:");
    }
  }

  @Test
  void aSharedLinkExpiresAndHasNoMarker() {
    gateway.raw("PUT", "/" + bucket + "/mine/a").body("text").send().ok();
    String brief = targetOf(json(link("mine/a", 1)).get("url"));
    JsonNode week = json(link("mine/a", 604_800));

    assertThat(week.get("cut_short").asBoolean()).isFalse();
    RawAnswer shared = from(console, "GET", targetOf(week.get("url"))).send().ok();
    assertThat(shared.body()).isEqualTo("text");
    assertThat(shared.headers()).doesNotContainKey(ALLOW_ORIGIN);
    Unchecked.await(
        "the link's end", () -> from(console, "GET", brief).send().body().contains("has expired"));
    assertThat(
            Stream.of(
                link("mine/a", 604_801), link("mine/a", 0), link("theirs/a", 60), link("", 60)))
        .map(RawAnswer::status)
        .containsExactly(400, 400, 403, 403);

    Instant keyEnd = Instant.now().plusSeconds(7200).truncatedTo(ChronoUnit.SECONDS);
    String path = "/v1/access-keys/" + key.id();
    gateway.admin().update(path, "'active': true, 'expires_at': '" + keyEnd + "'").ok();
    JsonNode cut = json(link("mine/a", 604_800));
    assertThat(cut.get("expires_at").asText()).isEqualTo(keyEnd.toString());
    assertThat(cut.get("cut_short").asBoolean()).isTrue();
    gateway.admin().update(path, "'active': false, 'expires_at': null").ok();
    assertThat(from(console, "GET", targetOf(week.get("url"))).send().status()).isEqualTo(403);
  }

  @Test
  void rightsFollowTheRulesAndTheBoundary() {
    JsonNode top = rights(page, bucket, "", "'mine/', 'theirs/', 'theirs/a', 'mine/../a'");
    assertThat(granted(top.get("folder"))).containsExactly("list", "download");
    assertThat(top.at("/folder/places").toString()).isEqualTo("[\"mine/\"]");
    assertThat(top.get("keys").valueStream().map(FileRoutesIT::granted))
        .containsExactly(List.of("delete"), List.of(), List.of(), List.of());
    JsonNode own = rights(page, bucket, "mine/", "'mine/a'");
    assertThat(granted(own.get("folder"))).containsExactly("list", "upload", "download");
    assertThat(granted(own.at("/keys/0")))
        .containsExactly("download", "delete", "list_versions", "download_version", "restore");

    String policy = Sts.policy(Sts.allow("s3:GetObject", bucket + "/mine/a"));
    gateway
        .admin()
        .call("PUT", "/v1/boundaries/" + key.id(), "{\"boundary\": " + policy + "}")
        .ok();
    JsonNode bounded = rights(page, bucket, "mine/", "'mine/a', 'mine/b'");
    assertThat(granted(bounded.get("folder"))).containsExactly("download");
    assertThat(bounded.get("keys").valueStream().map(FileRoutesIT::granted))
        .containsExactly(List.of("download"), List.of());
    assertThat(from(console, "PUT", presigned("PUT", "mine/a")).send().outcome())
        .isEqualTo("403 AccessDenied");
  }

  @Test
  void aPersonsOwnFolderIsOfferedWhileItIsEmpty() {
    String user =
        gateway.as(key).get("/v1/whoami").ok().get("account").asText().replace("user/", "");
    gateway
        .admin()
        .apply(
            "buckets: {%s: {policy: [{user_paths: ['home/{user}/*'], roles: [storage.object-editor], group: %s}]}}"
                .formatted(bucket, user))
        .ok();

    JsonNode home = rights(page, bucket, "home/", "").get("folder");
    assertThat(home.get("places").valueStream().map(JsonNode::asText))
        .containsExactly("home/" + user + "/");
    assertThat(granted(home)).doesNotContain("upload");
    assertThat(granted(rights(page, bucket, "home/" + user + "/", "").get("folder")))
        .contains("upload");
  }

  @Test
  void aBucketThatTheCallerCannotSeeLooksAbsent() {
    String hidden = gateway.admin().newBucket();
    gateway.admin().keyByRule(hidden, "storage.object-editor", "mine/*");
    JsonNode absent = rights(page, "no-such-bucket", "", "'mine/a'");

    assertThat(absent.toString()).doesNotContain("true", "mine");
    assertThat(rights(page, hidden, "", "'mine/a'")).isEqualTo(absent);
    assertThat(Stream.of(hidden, "no-such-bucket"))
        .map(
            name -> page.post("versioning", "{'bucket': '" + name + "', 'prefix': ''}").ok().body())
        .containsOnly("{\"status\":null}\n");
  }
}
