package dev.rolegate.it.sessions;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sts;
import dev.rolegate.it.support.TokenIssuer;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** People's ID tokens at STS, their own folders and their own keys, on the packaged program. */
class PeopleIT {
  private static final TokenIssuer COMPANY = new TokenIssuer("company", "https://sso.example.com");
  private static Gateway gateway;
  private static Sts sts;
  private final String ann = Scratch.name() + "+a@example.com";
  private final String bob = Scratch.name() + "@example.com";
  private final String home = Scratch.name();

  @BeforeAll
  static void start() {
    gateway =
        Gateway.builder()
            .with(
                "--config",
                TokenIssuer.CLUSTER.config(COMPANY.entryForPeople("groups_claim: realm.roles")))
            .start();
    sts = new Sts(gateway);
  }

  @AfterAll
  static void stop() {
    gateway.close();
  }

  @BeforeEach
  void populate() {
    gateway
        .admin()
        .apply(
            """
            self_service_keys: 30d
            service_accounts: [default/job]
            groups: {%1$s: {provider_groups: [{provider: company, group: %1$s}], members: [service-account/default/job]}}
            buckets: {%1$s: {policy: [{user_paths: ["{user}/*"], roles: [storage.object-editor], group: %1$s}]}}
            """
                .formatted(home))
        .ok();
  }

  private static RawAnswer exchange(String name, String... groups) {
    return sts.webIdentity(
        COMPANY.token(
            "sub-" + name,
            "rolegate",
            Map.of("email", name, "realm", Map.of("roles", List.of(groups)))),
        null);
  }

  private int put(Key key, String name) {
    return gateway
        .raw("PUT", "/" + home + "/" + RawRequest.encode(name))
        .key(key)
        .body("x")
        .send()
        .status();
  }

  private List<String> listed(Key key) {
    return gateway.raw("GET", "/" + home + "?list-type=2").key(key).send().ok().all("Key");
  }

  @Test
  void eachPersonHasOneFolderUntilTheyLoseTheGroup() {
    Key first = Key.of(exchange(ann, home));
    Key second = Key.of(exchange(bob, home));
    Key job = gateway.admin().newKey("service-account/default/job");
    assertThat(List.of(put(first, ann + "/a"), put(second, bob + "/b"))).containsOnly(200);
    assertThat(
            List.of(
                put(first, bob + "/x"),
                put(first, "{user}/x"),
                put(first, ann + "x/x"),
                put(job, "job/x")))
        .containsOnly(403);
    assertThat(listed(first)).containsExactly(ann + "/a");
    assertThat(gateway.raw("GET", "/").key(first).send().all("Name")).contains(home);
    assertThat(gateway.raw("GET", "/").key(job).send().all("Name")).doesNotContain(home);

    exchange(ann).ok();
    assertThat(put(first, ann + "/late")).isEqualTo(403);
    assertThat(listed(gateway.adminKey())).containsExactlyInAnyOrder(ann + "/a", bob + "/b");
  }

  @Test
  void theExplanationsKnowWhoseFolderAKeyIsIn() {
    Key key = Key.of(exchange(ann, home));
    exchange(bob, home).ok();
    AdminApi admin = gateway.admin();
    String whoCan = "/v1/who-can?bucket=" + home + "&key=";
    assertThat(admin.get(whoCan + RawRequest.encode(ann + "/k")).ok().findParents("user_paths"))
        .filteredOn(way -> way.hasNonNull("user_paths"))
        .singleElement()
        .satisfies(
            way ->
                assertThat(way.get("members"))
                    .map(JsonNode::asText)
                    .containsExactly("user/" + ann));
    assertThat(admin.list(whoCan + "job/k", "source")).doesNotContain("rule 1");
    assertThat(gateway.cli("who-can", home).ok())
        .contains("each user's {user}/*", "user/" + bob)
        .doesNotContain("default/job");
    assertThat(gateway.as(key).get("/v1/what-can").ok().at("/items/0/paths/0").asText())
        .isEqualTo(ann + "/*");
    assertThat(admin.list("/v1/what-can?account=service-account/default/job", "resource"))
        .doesNotContain("bucket/" + home);

    Function<String, JsonNode> check =
        name ->
            admin
                .post(
                    "/v1/check",
                    "{'account': 'user/%s', 'operation': 'PutObject', 'resource': 'bucket/%s', 'key': '%s/k'}"
                        .formatted(ann, home, name))
                .ok();
    assertThat(check.apply(ann).get("reason").asText()).contains("on \"" + ann + "/*\" by rule 1");
    assertThat(check.apply(bob).get("allowed").asBoolean()).isFalse();

    String policy = "/v1/buckets/" + home + "/policy";
    String rules =
        "{'rules': [{'user_paths': ['{user}/docs/*', '{user_id}/*'], 'roles':"
            + " ['storage.object-editor'], 'group': '"
            + home
            + "'}]";
    JsonNode preview = admin.post(policy + "/preview", rules + "}").ok();
    assertThat(preview.get("gains").findValuesAsText("path")).containsExactly("{user_id}/*");
    assertThat(preview.get("losses").findValuesAsText("path")).containsExactly("{user}/*");
    assertThat(preview.at("/gains/0/members"))
        .map(JsonNode::asText)
        .containsExactlyInAnyOrder("user/" + ann, "user/" + bob);

    String read = admin.get(policy).ok().get("version").asText();
    String update = (rules + ", 'version': '" + read + "'}").replace('\'', '"');
    admin.call("PUT", policy, update).ok();
    assertThat(admin.call("PUT", policy, update).status())
        .as("on the version before")
        .isEqualTo(409);
  }

  @Test
  void aNameIsNotTakenOverButLinkedFromTheCommandLine() {
    gateway.admin().apply("users: [" + ann + "]").ok();
    RawAnswer refused = exchange(ann, home);
    assertThat(refused.outcome()).isEqualTo("403 AccessDenied");
    assertThat(refused.body()).doesNotContain(ann);
    assertThat(
            gateway
                .admin()
                .event("request_id=" + refused.headers().get("x-amz-request-id"))
                .get("reason")
                .asText())
        .contains("sub-" + ann, "rolegate user link");
    assertThat(gateway.admin().list("/v1/memberships?group=" + home, "account"))
        .doesNotContain("user/" + ann);

    gateway.cli("user", "link", ann, "--provider", "company", "--subject", "sub-" + ann).ok();
    Key session = Key.of(exchange(ann, home));
    assertThat(gateway.cli("group", "members", home).ok())
        .containsPattern("false +company +" + home);
    assertThat(gateway.cli("group", "remove-member", home, ann).err())
        .contains("next sign-in adds them again");
    gateway.cli("user", "unlink", ann).ok();
    assertThat(put(session, ann + "/a")).isEqualTo(400);
    assertThat(listed(gateway.adminKey())).isEmpty();
  }

  @Test
  void aTrustInTheProviderIsNoWayAroundABlock() {
    gateway
        .admin()
        .apply(
            "service_accounts: [{name: default/%s, trust: [{provider: company, subject: 'sub-*'}]}]"
                .formatted(home))
        .ok();
    exchange(ann, home).ok();
    String token = COMPANY.token("sub-" + ann);
    Key role = Key.of(sts.webIdentity(token, "default/" + home));
    gateway.admin().apply("users: [{name: " + ann + ", blocked: true}]").ok();
    assertThat(gateway.raw("GET", "/").key(role).send().outcome()).isEqualTo("400 ExpiredToken");
    assertThat(sts.webIdentity(token, "default/" + home).outcome()).isEqualTo("403 AccessDenied");
    sts.webIdentity(COMPANY.token("sub-" + bob), "default/" + home).ok();
  }

  @Test
  void aPersonMakesAKeyThatWorksInTheirFolderAndMakesNoOther() {
    Key session = Key.of(exchange(ann, home));
    Key own =
        Key.of(
            gateway
                .cli(session.variables(), "key", "create", "--expires", "30d", "-o", "json")
                .json());
    assertThat(put(own, ann + "/a")).isEqualTo(200);
    assertThat(gateway.cli("key", "create").err())
        .as("for the admin")
        .contains("give the key's ACCOUNT");
    assertThat(
            Stream.of(own, sts.session(own))
                .map(
                    key ->
                        gateway
                            .as(key)
                            .post("/v1/access-keys", "{'account': 'user/" + ann + "'}")
                            .status()))
        .containsOnly(403);
    assertThat(gateway.as(session).list("/v1/access-keys", "access_key_id"))
        .containsExactly(own.id());
    gateway.as(session).call("DELETE", "/v1/access-keys/" + own.id(), "").ok();
    assertThat(put(own, ann + "/b")).isEqualTo(403);
    assertThat(listed(gateway.adminKey())).containsExactly(ann + "/a");
  }
}
