package dev.rolegate.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.it.clients.AwsCli;
import dev.rolegate.it.replicas.Cluster;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;

/** People of a real Keycloak use the console in Chromium, on two replicas behind one address. */
class KeycloakIT {
  private static final Pattern CODE = Pattern.compile("\\b[A-Z]{4}-[A-Z]{4}\\b");
  private static final String HOME = Scratch.name() + "-home";
  private static final String REPORTS = Scratch.name() + "-reports";
  private static final Deque<AutoCloseable> STARTED = new ArrayDeque<>();

  private static Browser browser;
  private static Keycloak keycloak;
  private static Balancer balancer;
  private static Gateway a;
  private static Gateway b;
  private static AdminApi admin;

  private static <T extends AutoCloseable> T started(T part) {
    STARTED.push(part);
    return part;
  }

  @BeforeAll
  static void start() {
    browser = started(new Browser());
    keycloak = started(new Keycloak());
    String config =
        Scratch.file(
                "rolegate.yaml",
                """
                identity_providers:
                  company:
                    issuer: %s
                    client_id: rolegate
                    client_secret_env: ROLEGATE_TEST_CLIENT_SECRET
                """
                    .formatted(keycloak.issuer()))
            .toString();
    Cluster cluster =
        started(
            new Cluster(
                started(new Postgres()),
                2,
                builder ->
                    builder
                        .with("--config", config)
                        .variable("ROLEGATE_TEST_CLIENT_SECRET", "the-client-secret")));
    a = cluster.get(0);
    b = cluster.get(1);
    balancer = started(new Balancer(a));
    admin = a.admin();
    admin
        .apply(
            """
            self_service_keys: 30d
            groups:
              staff: {provider_groups: [{provider: company, group: staff}]}
              analysts:
                provider_groups: [{provider: company, group: /data/analysts}]
                permits: [{role: storage.viewer, resource: bucket/%2$s}]
            buckets:
              %1$s: {policy: [{user_paths: ["{user}/*"], roles: [storage.object-editor], group: staff}]}
              %2$s: {}
            """
                .formatted(HOME, REPORTS))
        .ok();
    keycloak.awaitStart();
    keycloak.register(balancer.url() + "/console/callback");
  }

  @AfterAll
  static void stop() {
    if (!STARTED.isEmpty()) {
      try {
        Unchecked.run(STARTED.pop()::close);
      } finally {
        stop();
      }
    }
  }

  @BeforeEach
  void beNobody() {
    browser.forget(balancer.url());
    browser.driver.executeCdpCommand("Network.clearBrowserCookies", Map.of());
    balancer.leadTo(a);
  }

  @AfterEach
  void check() {
    browser.assertQuiet();
  }

  /** Begins on one replica, and ends on the other. */
  private static void signIn(String name, String page) {
    browser.driver.get(balancer.url() + "/#/" + page);
    browser.see("Sign in with company");
    browser.press("\n");
    browser.await(By.id("username"));
    balancer.leadTo(b);
    browser.driver.findElement(By.id("username")).sendKeys(name);
    browser.driver.findElement(By.id("password")).sendKeys(Keycloak.PASSWORD + "\n");
  }

  /** Keycloak still knows the person, and asks for no password. */
  private static void signOutAndIn() {
    browser.click("Sign out");
    browser.see("You are signed out");
    browser.click("Sign in with company");
  }

  private static void reloadOn(Gateway replica) {
    balancer.leadTo(replica);
    browser.driver.navigate().refresh();
  }

  private static Key newOwnKey() {
    browser.click("New key");
    browser.see("In 30 days, the longest allowed");
    browser.shootWideAndNarrow("own-key");
    browser.click("Create");
    browser.see("It cannot be shown again");
    Key key =
        new Key(
            browser.text().replaceFirst(".*KEY_ID=(\\S+).*", "$1"),
            browser.text().replaceFirst(".*SECRET_ACCESS_KEY=(\\S+).*", "$1"));
    browser.click("Done");
    return key;
  }

  private static void awaitListing(Key key, String bucket, String outcome) {
    for (Gateway replica : List.of(a, b)) {
      Unchecked.await(
          outcome + " for " + bucket,
          () -> replica.raw("GET", "/" + bucket).key(key).send().outcome().equals(outcome));
    }
  }

  private static List<String> groupsOf(String account) {
    return b.admin().list("/v1/memberships?account=" + account, "group");
  }

  @Test
  void theCheckPassesOnlyWhereTheRedirectUriIsRegistered() {
    Program.Result unregistered = Program.rolegate(a.adminEnv(), "provider", "check", "company");
    assertThat(unregistered.exit()).as(unregistered.out()).isNotZero();
    assertThat(unregistered.out()).contains("register " + a.adminUrl() + "/console/callback");
    String console = balancer.url().toString();
    assertThat(
            Program.rolegate(a.adminEnv(), "provider", "check", "company", "--console-url", console)
                .ok())
        .contains(balancer.url() + "/console/callback");
  }

  @Test
  void aPersonIsAdmittedGainsAGroupLosesItAndIsBlocked() {
    String account = "user/alice@example.com";
    String alice = keycloak.newPerson("alice", "admins");
    signIn("alice", "");
    browser.see("Ask your admin to add you");
    browser.see("Sign in to Rolegate");
    browser.shootWideAndNarrow("sign-in-refused");
    assertThat(b.admin().event("action=sign-in.create&outcome=refused").get("reason").asText())
        .contains("mapped");
    assertThat(b.admin().get("/v1/users/alice@example.com").status()).isEqualTo(404);

    keycloak.join(alice, "staff");
    browser.click("Sign in with company");
    browser.see(HOME + "/alice@example.com/ list download upload delete");
    assertThat(browser.driver.getCurrentUrl()).isEqualTo(balancer.url() + "/#/");
    assertThat(browser.text()).doesNotContain(REPORTS, "Users", "Audit log");
    assertThat(groupsOf(account)).containsExactly("group/staff");
    assertThat(b.admin().get("/v1/users/alice@example.com").ok().at("/link/subject").asText())
        .isEqualTo(alice);
    reloadOn(a);
    Key key = newOwnKey();
    awaitListing(key, HOME, "200");
    awaitListing(key, REPORTS, "403 AccessDenied");
    browser.click(HOME + "/alice@example.com/");
    browser.see("Upload files");
    browser
        .driver
        .findElement(By.cssSelector("input[type=file]:not([webkitdirectory])"))
        .sendKeys(Scratch.file("notes.txt", "mine").toString());
    browser.await(By.xpath("//td//*[normalize-space()='notes.txt']"));
    assertThat(b.raw("GET", "/" + HOME + "/alice%40example.com/notes.txt").send().ok().body())
        .isEqualTo("mine");
    browser.visit("start", "Start");

    keycloak.join(alice, "data/analysts");
    signOutAndIn();
    browser.see(REPORTS + " list download");
    browser.shootWideAndNarrow("start");
    awaitListing(key, REPORTS, "200");

    keycloak.leave(alice, "data/analysts");
    balancer.leadTo(b);
    signOutAndIn();
    browser.see("Your buckets and folders");
    assertThat(browser.text()).contains(HOME).doesNotContain(REPORTS);
    awaitListing(key, REPORTS, "403 AccessDenied");

    // Keycloak now sends no groups claim at all.
    List.of("staff", "admins").forEach(group -> keycloak.leave(alice, group));
    signOutAndIn();
    browser.see("Ask an admin to add " + account);
    browser.shootWideAndNarrow("start-empty");
    assertThat(groupsOf(account)).isEmpty();
    assertThat(b.admin().events("action=membership.delete"))
        .filteredOn(event -> event.toString().contains("alice@example.com"))
        .hasSize(2);

    keycloak.join(alice, "staff");
    admin.update("/v1/users/alice@example.com", "'blocked': true").ok();
    awaitListing(key, HOME, "403 InvalidAccessKeyId");
    reloadOn(b);
    browser.click("Sign in with company");
    browser.see("Your account is blocked");
    assertThat(groupsOf(account)).isEmpty();
  }

  @Test
  void aSignOutHoldsOnEveryReplicaAndAnAnswerFromALinkSignsNobodyIn() {
    keycloak.newPerson("bob", "staff");
    signIn("bob", "roles");
    browser.see("storage.object-viewer");
    assertThat(browser.driver.getCurrentUrl()).isEqualTo(balancer.url() + "/#/roles");
    assertThat(browser.driver.executeScript("return sessionStorage.length")).isEqualTo(0L);
    String token = (String) browser.driver.executeScript("return localStorage['rolegate-token']");
    String cookies =
        new ObjectMapper()
            .valueToTree(browser.driver.executeCdpCommand("Network.getAllCookies", Map.of()))
            .get("cookies")
            .valueStream()
            .filter(cookie -> cookie.get("name").asText().startsWith("rolegate-"))
            .map(cookie -> cookie.get("name").asText() + "=" + cookie.get("value").asText())
            .collect(Collectors.joining("; "));
    Function<Gateway, Integer> whoami =
        replica ->
            new RawRequest(replica.adminUrl(), "GET", "/console/v1/whoami")
                .header("Cookie", cookies)
                .header("X-Rolegate-Console", token)
                .send()
                .status();
    assertThat(List.of(a, b)).map(whoami).containsOnly(200);
    browser.click("Sign out");
    browser.see("You are signed out");
    browser.shootWideAndNarrow("sign-in-providers");
    assertThat(List.of(a, b)).map(whoami).containsOnly(401);

    browser.driver.executeScript("sessionStorage['rolegate-page'] = '/elsewhere.example/'");
    browser.driver.get(balancer.url() + "/console/callback?code=sent&state=by-link");
    browser.await(By.cssSelector("[role=alert]"));
    assertThat(browser.text()).contains("Sign in to Rolegate");
    assertThat(browser.driver.getCurrentUrl()).isEqualTo(balancer.url() + "/#/");
  }

  @Test
  void aLoginThatIsApprovedInTheBrowserServesAwsCliUntilLogout() {
    keycloak.newPerson("carol", "staff");
    Path folder = Scratch.folder();
    Map<String, String> variables =
        Map.of(
            "XDG_CONFIG_HOME", folder.toString(),
            "AWS_CONFIG_FILE", folder.resolve("aws-config").toString());
    Program login =
        Program.start(
            Program.rolegate(
                List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"),
                List.of("login", a.adminUrl().toString(), "--profile", "rolegate")),
            variables);
    Supplier<String> printed = () -> login.out() + login.err();
    Unchecked.await("the code", () -> CODE.matcher(printed.get()).find());
    assertThat(printed.get()).contains(a.adminUrl() + "/#/login");
    String code = CODE.matcher(printed.get()).results().findFirst().orElseThrow().group();

    signIn("carol", "login?code=" + code);
    browser.see("Type only a code that your own terminal shows");
    assertThat(browser.driver.findElement(By.name("code")).getDomProperty("value")).isEmpty();
    browser.shootWideAndNarrow("login-code");
    browser.press(code.toLowerCase(Locale.ROOT).replace("-", "") + "\n");
    browser.see("Is this your login?");
    browser.press("\n");
    assertThat(browser.text())
        .contains("rolegate on ", "127.0.0.1", "user/carol@example.com", "12 hours")
        .doesNotContain("another address");
    browser.shootWideAndNarrow("login-approval");
    assertThat(login.process().isAlive()).isTrue();
    browser.press("\t\t\n");
    browser.see("Go back to your terminal");
    login.finish().ok();

    Path saved = folder.resolve("rolegate/login.json");
    byte[] copy = Unchecked.get(() -> Files.readAllBytes(saved));
    List<String> list =
        List.of(AwsCli.ofVersion(1), "s3", "ls", "s3://" + HOME + "/", "--profile", "rolegate");
    List.of("carol@example.com", "someone-else")
        .forEach(
            owner -> a.raw("PUT", "/" + HOME + "/" + RawRequest.encode(owner) + "/k").send().ok());
    assertThat(Program.start(list, variables).finish().ok().strip())
        .isEqualTo("PRE carol@example.com/");

    Program.rolegate(variables, "logout").ok();
    assertThat(saved).doesNotExist();
    Unchecked.run(() -> Files.write(saved, copy));
    Program.Result ended = Program.start(list, variables).finish();
    assertThat(ended.exit()).as("a copy of the login works no more").isNotZero();
    assertThat(ended.err()).contains("ExpiredToken");
  }

  @Test
  void anAdminMapsAGroupLinksAUserAndSeesWhereMembersComeFrom() {
    String dave = keycloak.newPerson("dave", "data");
    admin
        .apply("{users: [dave@example.com], groups: {data: {members: [user/dave@example.com]}}}")
        .ok();
    signInAsAdmin();
    browser.visit("group/data", "data");
    browser.click("Map a group");
    browser.type("Its group", "data");
    browser.shootWideAndNarrow("map-group");
    browser.press("\n");
    browser.see("company data Unmap");
    browser.visit("account/user%2Fdave@example.com", "dave@example.com");
    browser.click("Link");
    browser.type("Subject", dave);
    browser.shootWideAndNarrow("link-user");
    browser.press("\n");
    browser.see(dave + " at company");
    browser.click("Sign out");

    signIn("dave", "");
    browser.see("You are dave@example.com");
    signInAsAdmin();
    browser.visit("account/user%2Fdave@example.com", "dave@example.com");
    browser.shootWideAndNarrow("account-linked");
    browser.visit("audit", "Audit log");
    browser.shootWideAndNarrow("audit-people");
    browser.visit("group/data", "data");
    assertThat(browser.text())
        .contains("user/dave@example.com Added here Never")
        .contains("user/dave@example.com company data Renewed at each sign-in in 7 days");
    browser.shootWideAndNarrow("group-mapped");
    browser.click("Unmap data of company");
    browser.click("Unmap");
    browser.see("No mapped groups");
    assertThat(browser.text()).contains("Added here").doesNotContain("Renewed");
    browser.visit("account/user%2Fdave@example.com", "dave@example.com");
    browser.click("Unlink dave@example.com");
    browser.click("Unlink");
    browser.see("None. A link lets");
    assertThat(b.admin().get("/v1/users/dave@example.com").ok().get("link").isNull()).isTrue();
  }

  private static void signInAsAdmin() {
    browser.forget(balancer.url());
    browser.driver.get(
        balancer.url()
            + "/#link="
            + admin.post("/v1/console-links", "").ok().get("token").asText());
    browser.see("Open a bucket");
  }
}
