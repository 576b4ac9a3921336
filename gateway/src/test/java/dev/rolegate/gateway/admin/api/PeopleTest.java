package dev.rolegate.gateway.admin.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.admin.session.LoginApprovals;
import dev.rolegate.gateway.admin.session.PresigningCredentials;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.Person;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.YamlWriter;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Signer;
import dev.rolegate.s3.signature.Verifier;
import dev.rolegate.s3.sts.RoleArn;
import dev.rolegate.s3.sts.StsAction;
import dev.rolegate.s3.sts.StsRequest;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What a verified ID token makes of a person, under a clock that the test moves. */
class PeopleTest {
  private static final String FILE =
      """
      self_service_keys: 30d
      users: [editor, taken@example.com]
      service_accounts: [{name: default/job, trust: [{group: staff}]}]
      groups:
        editors: {members: [user/editor]}
        staff: {provider_groups: [{provider: company, group: everyone}]}
        leads: {provider_groups: [{provider: company, group: /org/leads}], permits: [{role: admin, resource: project/default}]}
      """;

  @TempDir static Path folder;
  private static TestStore store;
  private final Installation site = store.install();
  private final AccessKey admin = site.firstKey;

  @BeforeAll
  static void open() throws IOException {
    store = new TestStore(folder);
  }

  @AfterAll
  static void close() {
    store.close();
  }

  @BeforeEach
  void populate() {
    apply(FILE);
  }

  @AfterEach
  void uninstall() {
    assertThat(site.stored().entities())
        .containsExactlyInAnyOrderElementsOf(site.world().entities());
    site.close();
  }

  private JsonNode apply(String file) {
    return site.apply(admin, file, Map.of());
  }

  private Person ann(String... groups) {
    return site.person(
        "sub-ann",
        Map.of(
            "email", "ann@example.com", "groups", List.of(groups), "iat", Date.from(site.now())));
  }

  private JsonNode call(Caller caller, String line, String id, String body) {
    return site.call(caller, site.route(line), id, Map.of(), body);
  }

  private JsonNode ownKey(Caller caller) {
    return call(caller, "POST /v1/access-keys", "", "account: " + caller.account().id());
  }

  private List<String> groupsOf(Caller caller) {
    return call(caller, "GET /v1/whoami", "", "")
        .get("groups")
        .valueStream()
        .map(JsonNode::asText)
        .toList();
  }

  private boolean works(Caller caller) {
    return caller.in(site.world(), site.now()).isPresent();
  }

  private Caller sessionOf(Caller caller, String role) {
    return site.sessions
        .issuer()
        .issue(
            caller,
            new StsRequest(
                StsAction.ASSUME_ROLE,
                role == null ? null : new RoleArn("default", role),
                null,
                Duration.ofHours(1),
                null,
                null),
            new Decider(site.world(), site.now()),
            Installation.CONSOLE)
        .holder();
  }

  private Caller holderOf(JsonNode key) {
    return Caller.holding(key.get("access_key_id").asText(), site.world(), site.now())
        .orElseThrow();
  }

  /** As `rolegate login` would be, once the approver has typed its code. */
  private Caller logIn(Caller approver) {
    LoginApprovals logins = site.services.people().logins();
    LoginApprovals.Begun begun = logins.begin("a laptop", Installation.CONSOLE);
    assertThat(logins.fetch(begun.secret())).isEmpty();
    logins.approve(
        new Requester(approver, Installation.CONSOLE),
        begun.code().toLowerCase(Locale.ROOT).replace('-', ' '));
    Credentials session = logins.fetch(begun.secret()).orElseThrow().credentials();
    assertThatThrownBy(() -> logins.fetch(begun.secret()))
        .as("a second fetch")
        .isInstanceOf(Problem.class);
    return signerOf(session);
  }

  /** Whom the S3 port takes a request with these credentials to be from. */
  private Caller signerOf(Credentials session) {
    RequestHead request =
        RequestHead.parse(
            "GET",
            "/",
            Headers.of(
                new Signer("us-east-1", "s3")
                    .sign(
                        session,
                        "GET",
                        "/",
                        "",
                        Map.of("host", "s3"),
                        Digests.EMPTY_SHA256,
                        site.now())
                    .entrySet()));
    return new Authenticator(
            new Verifier("s3"),
            site.services.keys().cipher(),
            site.sessions.tokens(),
            (key, at) -> {},
            false)
        .authenticate(request, site.world(), site.now())
        .caller();
  }

  @Test
  void eachSignInSetsTheMappedGroupsAndTheyLapseWithoutOne() {
    Caller first = site.signIn(ann("/everyone", "admins", "leads", "/other/org/leads"));
    assertThat(groupsOf(first)).containsExactly("group/staff");
    Caller key = holderOf(ownKey(first));

    site.signIn(ann("/org/leads"));
    assertThat(groupsOf(first)).containsExactly("group/leads");
    assertThat(site.events("membership.delete"))
        .singleElement()
        .satisfies(
            event -> {
              assertThat(event.get("account").asText()).isEqualTo("user/ann@example.com");
              assertThat(event.at("/before/provider_group").asText()).isEqualTo("everyone");
            });

    site.pass(Duration.ofDays(7).minusSeconds(1));
    assertThat(groupsOf(key)).containsExactly("group/leads");
    site.pass(Duration.ofSeconds(1));
    assertThat(groupsOf(key)).isEmpty();
    site.signIn(ann("/org/leads"));
    assertThat(groupsOf(key)).containsExactly("group/leads");
    assertThat(groupsOf(site.signIn(site.person("sub-ann", Map.of()))))
        .as("without the claim")
        .isEmpty();
  }

  @Test
  void anOlderTokenBringsNoGroupBack() {
    Person before = ann("everyone", "/org/leads");
    site.signIn(before);
    site.pass(Duration.ofSeconds(1));
    site.signIn(ann("everyone"));
    assertThat(groupsOf(site.signIn(before))).containsExactly("group/staff");
  }

  @Test
  void aTokenThatChangesNothingRenewsOnceAnHourAndStillOutdatesThoseBeforeIt() {
    Consumer<Person> atSts =
        person ->
            site.services
                .people()
                .users()
                .admitLater(person, Runnable::run, Installation.CONSOLE)
                .join();
    atSts.accept(ann("everyone"));
    site.pass(Duration.ofMinutes(30));
    Person withheld = ann("everyone", "/org/leads");
    site.pass(Duration.ofMinutes(29));
    atSts.accept(ann("everyone"));
    atSts.accept(withheld);
    assertThat(site.events("membership"))
        .filteredOn(event -> event.get("account").asText().equals("user/ann@example.com"))
        .hasSize(1);
    site.pass(Duration.ofMinutes(2));
    atSts.accept(ann("everyone"));
    assertThat(site.events("membership.update")).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"email": "new@example.com", "groups": ["admins"]} | no mapped group | add you to one
          {"email": "new@example.com"} | missing or empty | add you to one
          {"email": "Taken@example.com", "groups": "everyone"} | name that is taken | subject sub-new
          {"email": "new@example.com", "email_verified": "false", "groups": "everyone"} | unverified | not verified
          {"email": "new@example.com", "groups": "everyone", "azp": "other"} | another client | audit log
          {"email": "new@example.com", "groups": "everyone", "typ": "Bearer"} | not an ID token | audit log
          {"email": "new@example.com", "groups": "everyone", "events": {}} | not an ID token | audit log
          {"groups": "everyone"} | no claim email | did not send your email
          {"email": "a/*@example.com", "groups": "everyone"} | cannot be named | link a user
          {"email": "new@example.com", "_claim_names": {"groups": "src1"}} | too many groups | too many groups
          {"email": "new@example.com", "hasgroups": true} | too many groups | too many groups
          """)
  void aRefusalHasItsCauseAndItsAdviceAndMakesNothing(String claims, String cause, String advice)
      throws IOException {
    World before = site.world();
    Person person =
        site.person("sub-new", new ObjectMapper().readerForMapOf(Object.class).readValue(claims));
    assertThatThrownBy(() -> site.signIn(person))
        .hasMessageContaining(cause)
        .isInstanceOfSatisfying(
            TokenRefusedException.class, refusal -> assertThat(refusal.advice()).contains(advice));
    assertThat(site.world()).isSameAs(before);
  }

  @Test
  void aPersonIsTheirSubjectAndAnAdminLinksATakenName() {
    site.signIn(ann("everyone"));
    Map<String, Object> claims = Map.of("email", "taken@example.com", "groups", "everyone");
    assertThat(site.signIn(site.person("sub-ann", claims)).account().name())
        .isEqualTo("ann@example.com");

    String link = "{provider: company, subject: sub-other}";
    assertThatThrownBy(() -> site.call(admin, "PUT /v1/users/{id}/link", "ann@example.com", link))
        .hasMessageContaining("another person");
    site.call(admin, "PUT /v1/users/{id}/link", "taken@example.com", link);
    Caller linked = site.signIn(site.person("sub-other", claims));
    assertThat(linked.account().name()).isEqualTo("taken@example.com");

    site.call(admin, "DELETE /v1/users/{id}/link", "taken@example.com", "");
    assertThat(works(linked)).isFalse();
    assertThat(site.world().membershipsOf(linked.account().id())).isEmpty();
  }

  @Test
  void whoeverActsAsALinkedUserMustAdministerEveryMappedGroup() {
    site.signIn(ann("everyone"));
    apply(
        """
        users: [{name: ann@example.com, blocked: true}]
        groups: {keepers: {members: [user/editor], permits: [{role: admin, resource: user/ann@example.com},
          {role: admin, resource: user/taken@example.com}, {role: admin, resource: service-account/default/job}]}}
        """);
    AccessKey keeper = site.newKey(admin, "user/editor");
    site.newKey(keeper, "user/taken@example.com");
    World before = site.world();
    assertThat(
            List.<Runnable>of(
                () -> site.newKey(keeper, "user/ann@example.com"),
                () -> site.call(keeper, "DELETE /v1/users/{id}", "ann@example.com", ""),
                () -> site.call(keeper, "DELETE /v1/users/{id}/link", "ann@example.com", ""),
                () ->
                    site.call(
                        keeper,
                        "PUT /v1/users/{id}/link",
                        "taken@example.com",
                        "{provider: company, subject: boss}")))
        .allSatisfy(
            call ->
                assertThatThrownBy(call::run)
                    .hasMessageContaining("must be an admin of everything"));
    assertThat(site.world()).isSameAs(before);
  }

  @Test
  void aFileDoesNotGiveADeletedUsersGroupsToWhoeverSignsInUnderTheName() {
    String file = "{users: [ann@example.com], groups: {admins: {members: [user/ann@example.com]}}}";
    apply(file);
    site.call(admin, "DELETE /v1/users/{id}", "ann@example.com", "");
    Caller newcomer = site.signIn(ann("everyone"));
    assertThatThrownBy(() -> apply(file))
        .hasMessageContaining("--accept-namesakes user/ann@example.com");
    assertThat(groupsOf(newcomer)).containsExactly("group/staff");
  }

  @Test
  void exportAndPruneLeaveWhatTheProviderDecides() {
    Caller ann = site.signIn(ann("everyone"));
    String export = YamlWriter.write(site.call(admin, "GET /v1/export", ""));
    assertThat(export)
        .contains("self_service_keys: ", "{provider: company, group: everyone}")
        .doesNotContain("ann@");
    assertThat(site.apply(admin, export, Map.of("prune", "true")).get("changes")).isEmpty();

    apply("groups: {staff: {members: [user/ann@example.com]}}");
    assertThat(site.world().membershipsOf(ann.account().id())).hasSize(2);
    site.signIn(ann());
    assertThat(groupsOf(ann)).as("as a direct member").containsExactly("group/staff");
    site.signIn(ann("everyone"));
    site.apply(admin, export, Map.of("prune", "true"));
    assertThat(site.world().membershipsOf(ann.account().id()))
        .singleElement()
        .matches(membership -> !membership.isDirect());

    apply("groups: {staff: {provider_groups: []}}");
    assertThat(groupsOf(ann)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"blocked", "revoked", "deleted", "logout", "expired"})
  void aLoginEndsWithItsSessionsAndStaysEnded(String cause) {
    Caller console = site.signIn(ann("everyone"));
    Caller login = logIn(console);
    call(console, "POST /v1/logout", "", "");
    assertThat(works(console)).isFalse();
    site.pass(Duration.ofHours(11).plusMinutes(30));
    Caller role = sessionOf(login, "default/job");
    assertThat(List.of(login, role)).allMatch(this::works);

    switch (cause) {
      case "blocked" -> {
        apply("users: [{name: ann@example.com, blocked: true}]");
        assertThatThrownBy(() -> site.signIn(ann("everyone"))).hasMessageContaining("blocked");
      }
      case "revoked" ->
          site.call(admin, "POST /v1/sessions/revoke", "account: user/ann@example.com");
      case "deleted" -> site.call(admin, "DELETE /v1/users/{id}", "ann@example.com", "");
      case "logout" -> call(login, "POST /v1/logout", "", "");
      default -> site.pass(Duration.ofMinutes(30));
    }
    if (cause.equals("blocked")) {
      apply("users: [{name: ann@example.com, blocked: false}]");
    }
    assertThat(works(site.signIn(ann("everyone")))).isTrue();
    assertThat(List.of(login, role)).noneMatch(this::works);
  }

  @Test
  void thePagesRequestsEndAtSignOutAndASharedLinkAtARevocation() {
    Caller console = site.signIn(ann("everyone"));
    Requester inConsole = new Requester(console, Installation.CONSOLE);
    PresigningCredentials presigning =
        new PresigningCredentials(
            site.services.management(), site.services.keys().cipher(), site.sessions.issuer());
    Caller page = signerOf(presigning.of(inConsole, null));
    Caller link = signerOf(presigning.of(inConsole, site.now().plus(Duration.ofDays(2))));
    assertThat(List.of(page.account(), link.account())).containsOnly(console.account());

    call(console, "POST /v1/logout", "", "");
    assertThat(works(page)).isFalse();
    site.pass(Duration.ofDays(1));
    assertThat(works(link)).isTrue();
    site.call(admin, "POST /v1/sessions/revoke", "account: user/ann@example.com");
    assertThat(works(link)).isFalse();
  }

  @Test
  void aLoginIsApprovedOnceOnlyInTheConsoleAndInTime() {
    Caller console = site.signIn(ann("everyone"));
    Requester inConsole = new Requester(console, Installation.CONSOLE);
    LoginApprovals logins = site.services.people().logins();
    LoginApprovals.Begun refused = logins.begin("one", Installation.CONSOLE);
    LoginApprovals.Begun late = logins.begin("two", Installation.CONSOLE);

    assertThatThrownBy(
            () ->
                logins.approve(
                    new Requester(console, new EventOrigin("api", null, null)), late.code()))
        .hasMessageContaining("only in the console");
    logins.refuse(inConsole, refused.code());
    assertThat(site.events("sign-in.create").get(0).get("reason").asText())
        .contains("one, from 192.0.2.1");
    assertThatThrownBy(() -> logins.approve(inConsole, refused.code()))
        .hasMessageContaining("no login is waiting");
    assertThatThrownBy(() -> logins.fetch(refused.secret())).hasMessageContaining("was refused");
    site.pass(LoginApprovals.WAIT);
    for (int guess = 0; guess < 30; guess++) {
      assertThatThrownBy(() -> logins.approve(inConsole, late.code()))
          .hasMessageContaining("no login is waiting");
    }
    assertThatThrownBy(() -> logins.approve(inConsole, late.code()))
        .hasMessageContaining("too many");
    assertThat(site.world().loginsOf(console.account().id())).hasSize(1);
  }

  @Test
  void aPersonUnderABoundaryLogsInUnderItAndMakesNoKey() {
    site.signIn(ann("everyone"));
    apply(
        "users: [{name: ann@example.com, boundary: {Statement: {Effect: Allow, Action:"
            + " 's3:GetObject', Resource: '*'}}}]");
    Caller login = logIn(site.signIn(ann("everyone")));
    assertThat(login.boundaries().isEmpty()).isFalse();
    assertThatThrownBy(() -> ownKey(login)).hasMessageContaining("answers only whoami");
  }

  @Test
  void anOwnKeyHasALimitedLifeAndLeadsToNoOther() {
    Caller ann = site.signIn(ann("everyone"));
    assertThatThrownBy(
            () ->
                call(
                    ann,
                    "POST /v1/access-keys",
                    "",
                    "{account: user/ann@example.com, expires_at: %s}"
                        .formatted(site.now().plus(Duration.ofDays(31)))))
        .hasMessageContaining("at most 30d");
    JsonNode made =
        call(ann, "POST /v1/access-keys", "", "{account: user/ann@example.com, expires_at: never}");
    assertThat(made.get("expires_at").asText())
        .isEqualTo(site.now().plus(Duration.ofDays(30)).toString());
    Caller key = holderOf(made);

    List<Caller> descendants =
        List.of(key, sessionOf(key, null), logIn(key), sessionOf(key, "default/job"));
    apply("groups: {admins: {members: [service-account/default/job]}}");
    assertThat(descendants)
        .allSatisfy(
            caller ->
                assertThatThrownBy(() -> ownKey(caller))
                    .hasMessageContaining("cannot make another"));

    assertThatThrownBy(
            () ->
                call(
                    descendants.get(3),
                    "POST /v1/trusts",
                    "",
                    "{account: default/job, provider: cluster, subject: mine}"))
        .hasMessageContaining("cannot make another");

    String id = key.accessKeyId();
    assertThat(call(key, "GET /v1/access-keys", "", "").findValuesAsText("access_key_id"))
        .containsExactly(id);
    assertThat(
            List.<Runnable>of(
                () -> call(ann, "POST /v1/access-keys", "", "account: user/editor"),
                () ->
                    call(
                        ann,
                        "POST /v1/access-keys",
                        "",
                        "{account: user/ann@example.com, access_key_id: CHOSEN, secret_access_key:"
                            + " chosen-secret}"),
                () -> call(ann, "POST /v1/access-keys/{id}/rotate", id, "{}"),
                () ->
                    call(
                        ann,
                        "PUT /v1/access-keys/{id}",
                        id,
                        "{active: true, expires_at: never, version: "
                            + EntityVersions.of(key.key())
                            + "}"),
                () -> call(ann, "DELETE /v1/access-keys/{id}", admin.accessKeyId(), ""),
                () -> call(ann, "POST /v1/apply", "", "self_service_keys: 90d")))
        .allSatisfy(call -> assertThatThrownBy(call::run).hasMessageContaining("lacks"));
    call(ann, "DELETE /v1/access-keys/{id}", id, "");
    assertThat(descendants).noneMatch(this::works);
  }

  @Test
  void anotherTenantSeesAndMapsNoneOfTheProvider() {
    JsonNode founded = site.call(admin, "POST /v1/tenants", "name: other");
    AccessKey other = holderOf(founded.get("admin_key")).key();
    assertThat(site.call(other, "GET /v1/providers", "").findValuesAsText("name"))
        .containsExactly("cluster");
    assertThatThrownBy(
            () ->
                site.call(
                    other,
                    "POST /v1/provider-groups",
                    "{group: admins, provider: company, provider_group: everyone}"))
        .hasMessageContaining("signs no people in to this tenant");
    assertThatThrownBy(
            () ->
                site.call(
                    admin,
                    "POST /v1/providers/{id}/check",
                    "company",
                    "console_url: 'http://[:::]'"))
        .hasMessageContaining("must be such as");
  }

  @Test
  void ownKeysAreCountedAndOffUnlessGiven() {
    Caller ann = site.signIn(ann("everyone"));
    apply("users: [editor]");
    IntStream.range(0, 20).forEach(count -> ownKey(ann));
    assertThatThrownBy(() -> ownKey(ann)).hasMessageContaining("at most 20");
    assertThatThrownBy(() -> ownKey(sessionOf(ann, "default/job"))).hasMessageContaining("lacks");
    assertThatThrownBy(() -> apply("self_service_keys: true"))
        .hasMessageContaining("such as 30d, or off");
    apply("self_service_keys: off");
    assertThatThrownBy(() -> ownKey(ann)).hasMessageContaining("lacks");
  }
}
