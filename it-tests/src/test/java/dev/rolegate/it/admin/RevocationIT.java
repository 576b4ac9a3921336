package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Unchecked;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Once a change is answered, the very next S3 request obeys it, on a presigned link too. */
class RevocationIT {
  private final Gateway gateway = Sites.embedded().gateway();
  private final AdminApi admin = gateway.admin();
  private final String name = admin.newBucket();
  private Key key;
  private List<RawRequest> requests;

  @BeforeEach
  void grant() {
    admin
        .apply(
            "{users: [%1$s], groups: {%1$s: {members: [user/%1$s], permits: [{role: storage.viewer, resource: bucket/%1$s}]}}}"
                .formatted(name))
        .ok();
    key = admin.newKey("user/" + name);
    requests =
        List.of(
            gateway.raw("GET", "/" + name).key(key),
            gateway.raw("GET", "/" + name).key(key).presigned(600));
    assertNext(200);
  }

  private void assertNext(int status) {
    assertThat(requests).map(request -> request.send().status()).containsOnly(status);
  }

  private String first(String collection) {
    return "/v1/"
        + collection
        + "/"
        + admin.list("/v1/" + collection + "?group=" + name, "id").get(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"permits", "memberships", "groups", "users", "access-keys"})
  void deletingAnyLinkOfTheChainRevokes(String collection) {
    admin
        .call(
            "DELETE",
            collection.matches("permits|memberships")
                ? first(collection)
                : "/v1/" + collection + "/" + (collection.equals("access-keys") ? key.id() : name),
            "")
        .ok();

    assertNext(403);
  }

  @Test
  void blockingAndDeactivatingCanBeUndone() {
    admin.update("/v1/users/" + name, "'blocked': true").ok();
    assertNext(403);
    assertThat(gateway.as(key).get("/v1/whoami").status()).isEqualTo(401);
    admin.apply("users: [" + name + "]").ok();
    assertNext(403);
    admin.update("/v1/users/" + name, "'blocked': false").ok();
    assertNext(200);

    admin.update("/v1/access-keys/" + key.id(), "'active': false, 'expires_at': null").ok();
    assertNext(403);
    admin.update("/v1/access-keys/" + key.id(), "'active': true, 'expires_at': null").ok();
    assertNext(200);
  }

  @ParameterizedTest
  @ValueSource(strings = {"membership", "key", "overlap"})
  void whatExpiresWorksUntilItsTimeAndNoLonger(String what) {
    String soon = "'expires_at': '" + Instant.now().plusSeconds(2) + "'";
    JsonNode changed =
        switch (what) {
          case "membership" -> admin.update(first("memberships"), soon).ok();
          case "key" -> admin.update("/v1/access-keys/" + key.id(), "'active': true, " + soon).ok();
          default ->
              admin
                  .post("/v1/access-keys/" + key.id() + "/rotate", "{'overlap_seconds': 2}")
                  .ok()
                  .get("replaces");
        };
    Instant end = Instant.parse(changed.get("expires_at").asText());

    Unchecked.await(
        "the expiry",
        () -> {
          boolean over = Instant.now().isAfter(end);
          int status = requests.get(0).send().status();
          assertThat(status)
              .isIn(
                  over
                      ? List.of(403)
                      : Instant.now().isBefore(end) ? List.of(200) : List.of(200, 403));
          return over;
        });
    assertNext(403);
  }

  @Test
  void aPolicyGrantsAndRevokesAtOnceAndTwoAdminsCannotOverwriteEachOther() {
    admin.call("DELETE", first("permits"), "").ok();
    String policy = "/v1/buckets/" + name + "/policy";
    String stale = admin.get(policy).ok().get("version").asText();

    admin
        .update(
            policy,
            "'rules': [{'paths': ['*'], 'roles': ['storage.viewer'], 'group': '" + name + "'}]")
        .ok();
    assertNext(200);
    assertThat(admin.call("PUT", policy, "{rules: [], version: '" + stale + "'}").problem())
        .startsWith("409 someone has changed this");
    assertThat(admin.call("PUT", policy, "{rules: []}").problem())
        .isEqualTo("400 \"version\" is missing");
    assertNext(200);

    admin.update(policy, "'rules': []").ok();
    assertNext(403);
  }

  @Test
  void aKeyRecordsItsLastUseButNotAForgery() {
    Key unused = admin.newKey("user/" + name);
    gateway.raw("GET", "/").key(new Key(unused.id(), "wrong")).send();

    assertThat(
            Instant.parse(
                admin.get("/v1/access-keys/" + key.id()).ok().get("last_used_at").asText()))
        .isBetween(Instant.now().minusSeconds(120), Instant.now());
    assertThat(admin.get("/v1/access-keys/" + unused.id()).ok().get("last_used_at").isNull())
        .isTrue();
  }

  @Test
  void aRotatedKeyLivesAsLongAsItsPredecessorUnlessToldOtherwise() {
    Instant expiry = Instant.now().plus(Duration.ofDays(30));
    admin
        .update("/v1/access-keys/" + key.id(), "'active': true, 'expires_at': '" + expiry + "'")
        .ok();

    JsonNode successor = gateway.cli("key", "rotate", key.id(), "-o", "json").json();
    JsonNode lasting =
        gateway
            .cli(
                "key",
                "rotate",
                successor.get("access_key_id").asText(),
                "--expires",
                "never",
                "-o",
                "json")
            .json();

    assertThat(Instant.parse(successor.get("expires_at").asText()))
        .isBetween(expiry.minusSeconds(1), expiry.plusSeconds(600));
    assertThat(
            admin
                .get("/v1/access-keys/" + lasting.get("id").asText())
                .ok()
                .get("expires_at")
                .isNull())
        .isTrue();
  }

  @Test
  void theLastUseOutlivesARestart() {
    Gateway.Builder builder = Gateway.builder();
    Key used;
    try (Gateway first = builder.start()) {
      used = first.admin().keyWith("viewer", "tenant");
      first.raw("GET", "/").key(used).send().ok();
    }
    try (Gateway second = builder.start()) {
      assertThat(
              second
                  .admin()
                  .get("/v1/access-keys/" + used.id())
                  .ok()
                  .get("last_used_at")
                  .isTextual())
          .isTrue();
    }
  }

  @Test
  void aReplacedSecretStopsWorkingAtOnce() {
    admin
        .apply(
            "access_keys: [{account: user/%s, access_key_id: %s, secret_access_key: another-secret}]"
                .formatted(name, key.id()))
        .ok();

    assertNext(403);
    gateway.raw("GET", "/" + name).key(new Key(key.id(), "another-secret")).send().ok();
  }
}
