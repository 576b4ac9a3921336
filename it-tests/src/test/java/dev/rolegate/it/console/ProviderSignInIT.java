package dev.rolegate.it.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.net.URI;
import java.net.URLEncoder;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Sign-ins through a provider that go wrong, on the wire. */
class ProviderSignInIT {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final AtomicInteger ADDRESSES = new AtomicInteger();
  private static final URI COMPANY = newIssuer();
  private static final URI MISTYPED = newIssuer();
  private static final URI ABSENT = newIssuer();

  /** Another site that is registered for the same client. Nothing listens there. */
  private static final String ELSEWHERE = newIssuer() + "/callback";

  private static Gateway gateway;
  private static AdminApi admin;
  private static OpenIdProvider provider;

  private final String address = "192.0.2." + ADDRESSES.incrementAndGet();
  private final String subject = Scratch.name();
  private final String email = subject + "@example.com";
  private final String person = claims(email, "'email_verified': true, 'groups': ['staff']");

  /** What a browser holds when the provider has sent it back. */
  private record Return(String flow, String response) {
    Return edited(String parameter, String value) {
      return new Return(flow, replacing(parameter, value).apply(response));
    }
  }

  private static URI newIssuer() {
    return URI.create("http://127.0.0.1:" + Scratch.freePort());
  }

  @BeforeAll
  static void start() {
    String config =
        """
        identity_providers:
          company: {issuer: '%s', client_id: rolegate, client_secret: the-client-secret}
          mistyped: {issuer: '%s', client_id: rolegate, client_secret: the-wrong-secret}
          absent: {issuer: '%s', client_id: rolegate, client_secret: the-client-secret}
        """
            .formatted(COMPANY, MISTYPED, ABSENT);
    gateway =
        Gateway.builder()
            .with("--config", Scratch.file("rolegate.yaml", config).toString())
            .with("--trusted-proxies", "127.0.0.1")
            .start();
    admin = gateway.admin();
    provider = new OpenIdProvider(List.of(callback(), ELSEWHERE), List.of(COMPANY, MISTYPED));
    admin
        .apply(
            """
            groups:
              staff:
                provider_groups: [{provider: company, group: staff}, {provider: mistyped, group: staff}]
            """)
        .ok();
  }

  @AfterAll
  static void stop() {
    try {
      if (provider != null) {
        provider.close();
      }
    } finally {
      gateway.close();
    }
  }

  @AfterEach
  void noSecretIsRecorded() {
    provider.fault("none");
    assertThat(gateway.log() + admin.events(""))
        .doesNotContain("the-client-secret", "the-wrong-secret", "eyJ");
  }

  private static String callback() {
    return gateway.adminUrl() + "/console/callback";
  }

  private String claims(String name, String more) {
    return "{'sub': '%s', 'email': '%s', %s}".formatted(subject, name, more);
  }

  private static UnaryOperator<String> replacing(String parameter, String value) {
    return query -> {
      String pattern = "(?<=^|[?&])" + parameter + "=[^&]*";
      assertThat(query).containsPattern(pattern);
      return query.replaceFirst(pattern, parameter + "=" + URLEncoder.encode(value, UTF_8));
    };
  }

  private static JsonNode json(RawAnswer answer) {
    return Unchecked.get(() -> JSON.readTree(answer.bytes()));
  }

  private RawRequest post(String path, Map<String, String> body) {
    return new RawRequest(gateway.adminUrl(), "POST", "/console" + path)
        .header("X-Rolegate-Console", "none")
        .header("Origin", gateway.adminUrl().toString())
        .header("X-Forwarded-For", address)
        .body(JSON.valueToTree(body).toString());
  }

  private RawRequest begin(String name) {
    return post("/provider-sign-in", Map.of("provider", name));
  }

  private Return visit(String name, String claims, UnaryOperator<String> edit) {
    JsonNode begun = json(begin(name).send().ok());
    return new Return(
        begun.get("flow").asText(),
        provider.authorize(edit.apply(begun.get("url").asText()), claims).getRawQuery());
  }

  private Return visit(String claims) {
    return visit("company", claims, UnaryOperator.identity());
  }

  private RawAnswer finish(Return back) {
    return post("/session", Map.of("flow", back.flow(), "response", back.response())).send();
  }

  /** Whom the console then acts as. */
  private JsonNode signIn(Return back) {
    RawAnswer answer = finish(back).ok();
    return json(
        new RawRequest(gateway.adminUrl(), "GET", "/console/v1/whoami")
            .header("Cookie", answer.headers().get("set-cookie").replaceFirst(";.*", ""))
            .header("X-Rolegate-Console", json(answer).get("token").asText())
            .send()
            .ok());
  }

  /** Gives what the person is told, once the log has the cause and nothing else has changed. */
  private String refusal(Return back, String cause) {
    String query = "action=sign-in.create&outcome=refused";
    List<JsonNode> before = people();
    int refusals = admin.events(query).size();
    RawAnswer answer = finish(back);
    assertThat(answer.status()).as(answer.body()).isIn(400, 401, 403, 409, 502, 503);
    assertThat(answer.headers()).doesNotContainKey("set-cookie");
    Unchecked.await("the refusal of " + answer.body(), () -> admin.events(query).size() > refusals);
    assertThat(admin.event(query).get("reason").asText()).contains(cause);
    assertThat(people()).isEqualTo(before);
    return json(answer).get("detail").asText();
  }

  private static List<JsonNode> people() {
    return List.of(admin.get("/v1/users").ok(), admin.get("/v1/memberships?group=staff").ok());
  }

  @Test
  void theRequestHasPkceAndNewValuesEachTime() {
    List<String> urls =
        Unchecked.atOnce(2, i -> json(begin("company").send().ok()).get("url").asText());
    assertThat(urls.get(0))
        .startsWith(COMPANY + "/auth?")
        .contains("response_type=code", "code_challenge_method=S256")
        .doesNotContain("secret");
    for (String parameter : List.of("state", "nonce", "code_challenge")) {
      assertThat(urls)
          .map(url -> url.replaceFirst(".*[?&]" + parameter + "=([^&]{22,}).*", "$1"))
          .doesNotContainAnyElementsOf(urls)
          .doesNotHaveDuplicates();
    }
    assertThat(begin("unknown").send().status()).isEqualTo(404);
  }

  @Test
  void anAnswerCountsOnlyInTheFlowThatAskedForIt() {
    Return back = visit(person);
    refusal(back.edited("state", "another"), "state");
    refusal(new Return(visit(person).flow(), back.response()), "state");
    refusal(new Return("", back.response()), "did not begin in this browser");
    refusal(new Return("00" + back.flow(), back.response()), "did not begin in this browser");
    refusal(back.edited("iss", MISTYPED.toString()), "issuer");
    assertThat(signIn(back).get("account").asText()).isEqualTo("user/" + email);
  }

  @Test
  void aTokenWithAnotherNonceIsRefused() {
    refusal(visit("company", person, replacing("nonce", "another")), "nonce");
  }

  @Test
  void aCodeWorksOnceAndOnlyWithItsOwnVerifier() {
    Return back = visit(person);
    signIn(back);
    refusal(back, "invalid_grant");
    String stolen = visit(person).response().replaceFirst(".*\\bcode=([^&]*).*", "$1");
    refusal(visit(person).edited("code", stolen), "invalid_grant");
  }

  @Test
  void nothingLeadsASignInElsewhere() {
    refusal(visit("company", person, replacing("redirect_uri", ELSEWHERE)), "invalid_grant");
    assertThat(
            post("/provider-sign-in", Map.of("provider", "company", "redirect_uri", ELSEWHERE))
                .send()
                .status())
        .isEqualTo(400);
    assertThat(begin("company").header("Sec-Fetch-Site", "cross-site").send().status())
        .isEqualTo(403);
    Return back = visit(person);
    provider.fault("moved");
    refusal(back, "307");
  }

  @Test
  void aFirstSignInNeedsAVerifiedAddressAndAMappedGroup() {
    assertThat(
            List.of(
                refusal(
                    visit(claims(email, "'email_verified': false, 'groups': ['staff']")),
                    "unverified address"),
                refusal(
                    visit(claims(email, "'email_verified': true, 'groups': ['admins']")),
                    "no mapped group"),
                refusal(visit(claims(email, "'email_verified': true")), "no mapped group"),
                refusal(
                    visit(claims(email, "'email_verified': true, 'hasgroups': true")), "too many")))
        .allSatisfy(detail -> assertThat(detail).contains("admin"));
    refusal(visit(claims(email, "'error': 'access_denied'")), "access_denied");
    JsonNode me = signIn(visit(claims(email, "'email_verified': true, 'groups': '/staff'")));
    assertThat(me.get("groups")).map(JsonNode::asText).containsExactly("group/staff");
  }

  @Test
  void aPersonWithAChangedAddressKeepsTheirUserAndTakesNobodysOver() {
    String other = "other-" + email;
    admin.apply("{users: [%1$s], groups: {admins: {members: [user/%1$s]}}}".formatted(other)).ok();
    signIn(visit(person));
    JsonNode me = signIn(visit(claims(other, "'email_verified': true, 'groups': ['staff']")));
    assertThat(me.get("account").asText()).isEqualTo("user/" + email);
    assertThat(me.get("groups")).map(JsonNode::asText).containsExactly("group/staff");
    assertThat(admin.get("/v1/users/" + other).ok().get("link").isNull()).isTrue();
    refusal(visit(person.replaceFirst(subject, "successor")), "taken");
  }

  @Test
  void aNameThatIsTakenWaitsForAnAdminsLink() {
    admin.apply("{users: [%1$s], groups: {viewers: {members: [user/%1$s]}}}".formatted(email)).ok();
    assertThat(refusal(visit(person), "taken")).contains("admin", "link", subject);
    gateway.cli("user", "link", email, "--provider", "company", "--subject", subject).ok();
    JsonNode me = signIn(visit(person));
    assertThat(me.get("account").asText()).isEqualTo("user/" + email);
    assertThat(me.get("groups"))
        .map(JsonNode::asText)
        .containsExactly("group/staff", "group/viewers");
  }

  @Test
  void aProviderThatIsDownSignsNobodyInUntilItIsBack() {
    RawAnswer never = begin("absent").send();
    assertThat(never.status()).isEqualTo(503);
    assertThat(json(never).get("detail").asText()).contains("absent");
    Return back = visit(person);
    provider.fault("down");
    refusal(back, "cannot be reached");
    provider.fault("none");
    assertThat(signIn(visit(person)).get("account").asText()).isEqualTo("user/" + email);
  }

  @Test
  void theCheckFindsAWrongClientSecret() {
    refusal(visit("mistyped", person, UnaryOperator.identity()), "invalid_client");
    Program.Result check = gateway.cli("provider", "check", "mistyped");
    assertThat(check.exit()).isNotZero();
    assertThat(check.out())
        .contains("invalid_client", callback())
        .doesNotContain("the-wrong-secret");
  }
}
