package dev.rolegate.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.replicas.Cluster;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The console's sessions on the wire, across two replicas. */
class SignInIT {
  private static final AtomicInteger ADDRESSES = new AtomicInteger();
  private static Postgres postgres;
  private static Cluster cluster;

  private final Gateway a = cluster.get(0);
  private final Gateway b = cluster.get(1);
  private final String user = Scratch.name();
  private final String address = "192.0.2." + ADDRESSES.incrementAndGet();

  /** A browser's two halves of a session. */
  private record Session(String cookie, String token) {
    RawRequest call(Gateway gateway, String method, String path) {
      return new RawRequest(gateway.adminUrl(), method, "/console" + path)
          .header("Cookie", cookie)
          .header("X-Rolegate-Console", token);
    }

    int whoami(Gateway gateway) {
      return call(gateway, "GET", "/v1/whoami").send().status();
    }
  }

  @BeforeAll
  static void start() {
    postgres = new Postgres();
    cluster = new Cluster(postgres, 2, builder -> builder.with("--trusted-proxies", "127.0.0.1"));
  }

  @AfterAll
  static void stop() {
    try {
      cluster.close();
    } finally {
      postgres.close();
    }
  }

  private Key newKey() {
    a.admin()
        .apply("{users: [%1$s], groups: {admins: {members: [user/%1$s]}}}".formatted(user))
        .ok();
    return a.admin().newKey("user/" + user);
  }

  private RawRequest signIn(String json) {
    return signIn(a, json);
  }

  private RawRequest signIn(Gateway gateway, String json) {
    return new Session("", "none")
        .call(gateway, "POST", "/session")
        .header("X-Forwarded-For", address)
        .body(json.replace('\'', '"'));
  }

  private RawRequest signIn(Key key) {
    return signIn(a, key);
  }

  private RawRequest signIn(Gateway gateway, Key key) {
    return signIn(
        gateway,
        "{'access_key_id': '%s', 'secret_access_key': '%s'}".formatted(key.id(), key.secret()));
  }

  private static Session sessionOf(RawRequest request) {
    RawAnswer answer = request.send().ok();
    return new Session(
        answer.headers().get("set-cookie").replaceFirst(";.*", ""),
        answer.body().replaceFirst("(?s).*\"token\":\"(\\w+).*", "$1"));
  }

  @Test
  void aSessionNeedsBothHalvesAndItsOwnPage() {
    Key key = newKey();
    assertThat(signIn(key).header("X-Forwarded-Proto", "https").send().headers().get("set-cookie"))
        .containsPattern("; Path=/console/; Max-Age=28\\d{3}; HttpOnly; SameSite=Strict; Secure$");
    Session session = sessionOf(signIn(key));
    String create = "{\"name\": \"" + user + "-made\"}";
    assertThat(
            Stream.of(
                    new RawRequest(b.adminUrl(), "POST", "/console/v1/users")
                        .header("Cookie", session.cookie()),
                    session.call(b, "POST", "/v1/users").header("Sec-Fetch-Site", "same-site"),
                    new Session(session.cookie(), "guess").call(b, "POST", "/v1/users"),
                    new Session(session.cookie() + "x", session.token())
                        .call(b, "POST", "/v1/users"),
                    new RawRequest(b.adminUrl(), "POST", "/v1/users")
                        .header("Cookie", session.cookie())
                        .header("X-Rolegate-Console", session.token()))
                .map(request -> request.body(create).send().status()))
        .containsExactly(403, 403, 401, 401, 401);
    assertThat(a.admin().get("/v1/users/" + user + "-made").status()).isEqualTo(404);
    assertThat(
            session
                .call(b, "OPTIONS", "/v1/users")
                .header("Origin", "http://other.example")
                .send()
                .headers())
        .doesNotContainKey("access-control-allow-origin");
    session.call(b, "POST", "/v1/users").body(create).send().ok();
    assertThat(session.call(b, "POST", "/v1/console-links").send().status()).isEqualTo(403);
    session.call(b, "DELETE", "/session").send().ok();
    assertThat(session.whoami(a)).isEqualTo(401);
    assertThat(a.log() + b.log() + a.admin().events(""))
        .doesNotContain(session.token(), key.secret());
  }

  @Test
  void aSessionEndsWithItsKeyAndDoesNotComeBack() {
    Key key = newKey();
    String path = "/v1/access-keys/" + key.id();
    Session deactivated = sessionOf(signIn(key));
    assertThat(deactivated.whoami(b)).isEqualTo(200);
    Stream.of(false, true)
        .forEach(
            active -> a.admin().update(path, "'active': " + active + ", 'expires_at': null").ok());
    assertThat(deactivated.whoami(b)).isEqualTo(401);
    Session blocked = sessionOf(signIn(key));
    Stream.of(true, false)
        .forEach(block -> a.admin().update("/v1/users/" + user, "'blocked': " + block).ok());
    assertThat(blocked.whoami(b)).isEqualTo(401);
    Session expired = sessionOf(signIn(key));
    a.admin()
        .update(path, "'active': true, 'expires_at': '" + Instant.now().plusSeconds(3) + "'")
        .ok();
    Unchecked.await("the expiry", () -> expired.whoami(b) == 401);
    a.admin().update(path, "'active': true, 'expires_at': null").ok();
    assertThat(expired.whoami(b)).isEqualTo(401);
  }

  @Test
  void aLinkWorksOnceOnAnyReplica() {
    Map<String, String> variables = new HashMap<>(newKey().variables());
    variables.put("ROLEGATE_URL", b.adminUrl().toString());
    String link = Program.rolegate(variables, "console").ok().strip();
    assertThat(link).startsWith(b.adminUrl() + "/#link=");
    assertThat(
            Unchecked.atOnce(
                4, i -> signIn("{'link': '" + link.replaceFirst(".*=", "") + "'}").send().status()))
        .containsExactlyInAnyOrder(200, 401, 401, 401);
  }

  @Test
  void failedSignInsAreLimitedAndLockNobodyElseOut() {
    Key key = newKey();
    assertThat(Unchecked.atOnce(8, i -> signIn(new Key(key.id(), "guess" + i)).send().status()))
        .containsExactlyInAnyOrder(401, 401, 401, 401, 401, 429, 429, 429);
    assertThat(signIn(key).send().status()).isEqualTo(429);
    IntStream.range(0, 7)
        .forEach(i -> signIn(key).header("X-Forwarded-For", "198.51.100.1").send().ok());
    assertThat(a.admin().event("action=api&account=unverified").get("access_key_id").asText())
        .isEqualTo(key.id());
  }

  @Test
  void failedSignInsCountAcrossReplicas() {
    Key key = newKey();
    assertThat(
            Unchecked.atOnce(
                8, i -> signIn(cluster.get(i % 2), new Key(key.id(), "guess")).send().status()))
        .containsExactlyInAnyOrder(401, 401, 401, 401, 401, 429, 429, 429);
    assertThat(Stream.of(a, b).map(replica -> signIn(replica, key).send().status()))
        .containsOnly(429);

    String other = "198.51.100.2";
    Instant start = Instant.now();
    List<Integer> statuses =
        Unchecked.atOnce(
            40,
            i ->
                signIn(cluster.get(i % 2), new Key("GUESS" + i, "guess"))
                    .header("X-Forwarded-For", other)
                    .send()
                    .status());
    int regained = (int) (Duration.between(start, Instant.now()).toSeconds() + 2) / 10;
    assertThat(statuses)
        .containsOnly(401, 429)
        .filteredOn(status -> status == 401)
        .hasSizeBetween(30, 30 + regained);
  }

  @Test
  void thePageAllowsOnlyItsOwnScripts() {
    RawAnswer page = a.unsigned("/").ok();
    assertThat(page.headers().get("content-security-policy"))
        .contains("default-src 'none'", "script-src 'self';", "frame-ancestors 'none'")
        .doesNotContain("unsafe");
    assertThat(
            Stream.of(
                    "/assets/../logback.xml", "/assets/%2e%2e/db/migration/x.js", "/assets/none.js")
                .map(path -> a.unsigned(path).status()))
        .containsOnly(404);
  }
}
