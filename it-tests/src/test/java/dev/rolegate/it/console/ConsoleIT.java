package dev.rolegate.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Sts;
import dev.rolegate.it.support.Unchecked;
import java.nio.file.Files;
import java.security.KeyPairGenerator;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.interactions.Actions;

/** The console's main flows, each in a tenant of its own. */
class ConsoleIT {
  private static final String MARKUP = "<img src=x onerror=alert(1)>";
  private static Gateway gateway;
  private static Browser browser;

  private Key adminKey;
  private AdminApi admin;
  private String bucket;

  @BeforeAll
  static void start() {
    browser = new Browser();
    gateway = Gateway.builder().with("--trusted-proxies", "127.0.0.1").start();
  }

  @AfterAll
  static void stop() {
    if (gateway != null) {
      browser.close();
      gateway.close();
    }
  }

  @AfterEach
  void check() {
    browser.assertQuiet();
  }

  private void found(String name) {
    bucket = name;
    adminKey =
        Key.of(
            gateway
                .admin()
                .post(
                    "/v1/tenants", "{'name': '" + (name.equals("datasets") ? "acme" : name) + "'}")
                .ok()
                .get("admin_key"));
    admin = gateway.as(adminKey);
    admin
        .apply(
            """
            projects: [ml, web]
            users: [alice@example.com, bob@example.com, {name: carol@example.com, blocked: true}]
            service_accounts: [ml/ingest, ml/trainer]
            groups:
              ingest: {members: [service-account/ml/ingest], permits: [{role: storage.uploader, resource: bucket/%1$s}]}
              ml-engineers: {members: [user/alice@example.com, service-account/ml/trainer], permits: [{role: storage.viewer, resource: project/ml}]}
              team-a: {members: [user/bob@example.com]}
            buckets:
              %1$s:
                project: ml
                policy:
                  - {paths: ["public/*"], roles: [storage.object-viewer], anonymous: {}}
                  - {paths: ["team-a/*"], roles: [storage.object-editor], group: team-a}
              %1$s-archive: {project: web}
            """
                .formatted(name))
        .ok();
    signIn(adminKey);
  }

  private static void signIn(Key key) {
    signIn(key, "Open a bucket");
  }

  private static void signIn(Key key, String firstWords) {
    browser.forget(gateway.adminUrl());
    browser.driver.get(
        gateway.adminUrl()
            + "/#link="
            + gateway.as(key).post("/v1/console-links", "").ok().get("token").asText());
    browser.see(firstWords);
  }

  private String outcome(Key key, String method, String objectKey) {
    return gateway
        .raw(method, "/" + bucket + "/" + RawRequest.encode(objectKey))
        .key(key)
        .send()
        .outcome();
  }

  @Test
  void aGrantInThePageTurnsARefusalIntoASuccessAndARevocationTurnsItBack() {
    found("granting");
    Key bob = admin.newKey("user/bob@example.com");
    assertThat(outcome(bob, "PUT", "k")).isEqualTo("403 AccessDenied");
    browser.click(bucket);
    browser.see("Anyone can download public/* without a key");
    assertThat(browser.row("team-a"))
        .containsExactly("team-a 1 member", "rule 2", "rule 2", "rule 2", "rule 2", "-");
    assertThat(browser.row("ml-engineers"))
        .containsExactly("ml-engineers 2 members", "project", "project", "-", "-", "-");
    assertThat(browser.row("admins").subList(1, 6)).containsOnly("tenant");
    browser.click("Grant access");
    browser.type("Group", "teem-a");
    browser.click("storage.uploader");
    browser.click("Grant");
    browser.see("did you mean group/team-a?");
    browser.type("Group", "team-a");
    browser.click("Grant");
    browser.see("team-a storage.uploader This bucket");
    assertThat(outcome(bob, "PUT", "k")).isEqualTo("200");
    assertThat(admin.event("action=permit.create").get("via").asText()).isEqualTo("console");
    for (String what : List.of("storage.uploader from team-a", "rule 2")) {
      browser.click("Revoke " + what);
      browser.click("Revoke");
      browser.see("Who can do what");
    }
    browser.miss("team-a");
    assertThat(List.of("k", "team-a/k"))
        .map(key -> outcome(bob, "PUT", key))
        .containsOnly("403 AccessDenied");
  }

  @Test
  void thePolicyEditorChecksAsOneTypesAndShowsTheEffect() {
    found("editing");
    browser.visit("policy/" + bucket, "Policy of " + bucket);
    browser.type("Paths", "a*b");
    browser.see("has a * before its end");
    browser.type("Paths", "team-a/in/*\n" + MARKUP + "*");
    browser.see("Gains team-a: list, download, upload, delete on " + MARKUP + "* bob@example.com");
    assertThat(browser.text())
        .contains("Loses team-a: list, download, upload, delete on team-a/*")
        .doesNotContain("on team-a/in/*");
    browser.shoot("policy");
    browser.click("Add rule");
    browser.type("Group", "ml-engineers");
    browser.type("Paths", "held-by-a-permit/*");
    Key bob = admin.newKey("user/bob@example.com");
    assertThat(outcome(bob, "PUT", "team-a/k")).isEqualTo("200");
    browser.see("Gains team-a");
    assertThat(browser.text()).doesNotContain("Gains ml-engineers");
    browser.click("Save policy");
    browser.see("held-by-a-permit/* By rule 3");
    assertThat(browser.text()).contains(MARKUP);
    assertThat(browser.driver.findElements(By.cssSelector("main img"))).isEmpty();
    assertThat(List.of("team-a/k", MARKUP))
        .map(key -> outcome(bob, "PUT", key))
        .containsExactly("403 AccessDenied", "200");
  }

  @Test
  void oneRuleGivesEachPersonTheirOwnFolder() {
    found("housing");
    Key bob = admin.newKey("user/bob@example.com");
    browser.visit("policy/" + bucket, "Policy of " + bucket);
    browser.click("Add rule");
    browser.type("Group", "team-a");
    browser.driver.findElement(By.cssSelector(".rule:last-child [value$=uploader]")).click();
    browser.type("Paths", "home/{user}/*");
    browser.see("Braces are part of the key here");
    browser.type("Paths", "\b");
    browser.type("Paths of each person", "home/*");
    browser.see("Rule 3 must be fixed");
    browser.type("Paths of each person", "home/{user}/*");
    browser.see("upload on home/{user}/*, each person their own");
    browser.see("A new user under an old name gets the old {user} folder");
    browser.shootWideAndNarrow("policy-user-paths");
    browser.click("Use {user_id} instead");
    browser.see("upload on home/{user_id}/*, each person their own");
    browser.click("Save policy");
    browser.see("home/{user_id}/* for each person By rule 3");
    browser.shootWideAndNarrow("bucket-user-paths");
    String folder = "home/" + admin.get("/v1/users/bob@example.com").ok().get("id").asText();
    assertThat(List.of(folder + "/k", "home/{user_id}/k"))
        .map(key -> outcome(bob, "PUT", key))
        .containsExactly("200", "403 AccessDenied");
    browser.click("Revoke rule 3");
    browser.click("Revoke");
    browser.see("Who can do what");
    browser.miss("for each person");
    assertThat(outcome(bob, "PUT", folder + "/k")).isEqualTo("403 AccessDenied");
  }

  @Test
  void aPersonMakesAndDeletesTheirOwnKeyWhichCannotMakeAnother() {
    found("serving");
    admin.apply("self_service_keys: 30d").ok();
    Key alice = admin.newKey("user/alice@example.com");
    signIn(alice, bucket + " list download");
    assertThat(browser.text())
        .contains("rolegate login " + gateway.adminUrl() + " --profile", gateway.url().toString())
        .doesNotContain("-archive");
    browser.click("New key");
    browser.click("In 7 days");
    browser.click("Create");
    browser.see("It cannot be shown again");
    Key own =
        new Key(
            browser.text().replaceFirst(".*KEY_ID=(\\S+).*", "$1"),
            browser.text().replaceFirst(".*SECRET_ACCESS_KEY=(\\S+).*", "$1"));
    assertThat(outcome(own, "GET", "k")).isEqualTo("404 NoSuchKey");
    signIn(own, "A key that you made yourself cannot make another");
    assertThat(browser.row(own.id()).subList(1, 4))
        .containsExactly("active Self-made", "just now", "in 7 days");
    assertThat(browser.text()).doesNotContain("New key", "Rotate", "Deactivate");
    browser.shootWideAndNarrow("start-project");
    browser.click("Delete " + own.id());
    browser.click("Delete");
    browser.see("Sign in to Rolegate");
    assertThat(outcome(own, "GET", "k")).isEqualTo("403 InvalidAccessKeyId");
  }

  @Test
  void aLoginFromAnotherAddressIsMarkedAndCanBeRefused() {
    found("refusing");
    RawAnswer begun =
        new RawRequest(gateway.adminUrl(), "POST", "/login/start")
            .header("X-Forwarded-For", "192.0.2.7")
            .body("{\"client\": \"" + MARKUP + "\"}")
            .send()
            .ok();
    String code = begun.body().replaceFirst(".*\"code\":\"([^\"]+).*", "$1");
    browser.visit("login", "Approve a login");
    browser.type("Code", "BCD\n");
    browser.see("A code has eight letters");
    browser.type("Code", code + "\n");
    browser.see("It asks from another address than yours. This browser is at 127.0.0.1");
    assertThat(browser.text()).contains(MARKUP, "192.0.2.7");
    browser.shootWideAndNarrow("login-elsewhere");
    browser.click("Refuse");
    browser.see("That terminal got no access");
    browser.click("Type another code");
    browser.type("Code", code + "\n");
    browser.await(By.cssSelector("[role=alert]"));
    assertThat(browser.text()).doesNotContain("Is this your login?");
  }

  @Test
  void theStartPageWorksUnderABoundary() {
    found("limiting");
    String bob = "user/bob@example.com";
    admin.apply("{self_service_keys: 30d, groups: {ml-engineers: {members: [" + bob + "]}}}").ok();
    signIn(admin.newKey(bob), "New key");
    admin
        .call(
            "PUT",
            "/v1/boundaries/user%2Fbob@example.com",
            JsonNodeFactory.instance
                .objectNode()
                .put("boundary", Sts.policy(Sts.allow("s3:*", "*")))
                .toString())
        .ok();
    browser.driver.navigate().refresh();
    browser.see("A boundary limits your account");
    assertThat(browser.text())
        .contains(bucket + "/team-a/", "You have a role on project/ml", "rolegate login")
        .doesNotContain("New key", "Check access", "Roles");
    browser.shootWideAndNarrow("start-boundary");
  }

  @Test
  void aRefusalInTheLogLeadsToItsExplanationAndTheSmallestGrant() {
    found("explaining");
    Key bob = admin.newKey("user/bob@example.com");
    assertThat(outcome(bob, "PUT", MARKUP)).isEqualTo("403 AccessDenied");
    admin.event("outcome=refused");
    browser.click("Audit log");
    browser.see(MARKUP);
    browser.shoot("audit");
    browser.click("Refused");
    browser.click("Filter");
    browser.miss("access-key.create");
    browser.click("Why?");
    browser.see("The smallest grant: storage.uploader on " + MARKUP);
    browser.shoot("check-refused");
    browser.click("Grant…");
    browser.type("Group", "team-a");
    browser.click("Grant");
    browser.see("user/bob@example.com is in group/team-a has storage.uploader");
    browser.shoot("check-allowed");
    assertThat(List.of(MARKUP, "other"))
        .map(key -> outcome(bob, "PUT", key))
        .containsExactly("200", "403 AccessDenied");
  }

  @Test
  void aNewAccountGetsAGroupAndAKeyWhoseSecretIsShownOnce() {
    found("keying");
    browser.click("Service accounts");
    browser.click("New service account");
    browser.type("Name", "job");
    browser.click("Create");
    browser.click("Add to a group");
    browser.type("Group", "ingest");
    browser.click("Add");
    browser.click("New key");
    browser.click("Create");
    browser.see("It cannot be shown again");
    browser.shoot("new-key");
    Key key =
        new Key(
            browser.text().replaceFirst(".*KEY_ID=(\\S+).*", "$1"),
            browser.text().replaceFirst(".*SECRET_ACCESS_KEY=(\\S+).*", "$1"));
    assertThat(outcome(key, "PUT", "k")).isEqualTo("200");
    browser.click("Done");
    browser.driver.navigate().refresh();
    browser.see("Deactivate");
    assertThat(browser.row(key.id()).subList(1, 5))
        .containsExactly("active", "just now", "in 90 days", "just now");
    assertThat(browser.driver.getPageSource()).doesNotContain(key.secret());
    browser.shoot("account");
    browser.click("Deactivate " + key.id());
    browser.click("Deactivate");
    browser.see("inactive");
    assertThat(outcome(key, "PUT", "k")).isEqualTo("403 InvalidAccessKeyId");
  }

  @Test
  void aServiceAccountTrustsAGroupTakesAPublicKeyAndHasItsSessionsEnded() {
    found("trusting");
    String page = "account/service-account%2Fml%2Fingest";
    String arn = admin.list("/v1/service-accounts?search=ingest", "role_arn").get(0);
    Key bob = admin.newKey("user/bob@example.com");
    Supplier<RawAnswer> assume =
        () ->
            new Sts(gateway)
                .request(bob, "AssumeRole", "RoleArn", arn, "RoleSessionName", "nightly")
                .send();
    browser.visit(page, "ml/ingest");
    browser.see(arn);
    browser.click("Copy");
    assertThat(browser.driver.executeScript("return getSelection().toString()")).isEqualTo(arn);
    browser.click("Trust a provider");
    Map.of("Provider", "ci", "Subject", "repo:*", "Claims (optional)", "ref")
        .forEach(browser::type);
    browser.click("Trust");
    browser.see("Write the claim “ref” as NAME=VALUE");
    browser.type("Claims (optional)", "ref=main\nenv=a=b");
    browser.click("Trust");
    browser.see("no identity provider named ci");
    browser.shootWideAndNarrow("trust");
    browser.click("Cancel");
    browser.click("Trust a group");
    browser.type("Group", "team-a\n");
    browser.see("group/team-a Its members");
    Key session = Key.of(assume.get());
    assertThat(outcome(session, "PUT", "k")).isEqualTo("200");
    assertThat(outcome(session, "GET", "k")).isEqualTo("403 AccessDenied");

    String publicKey =
        Base64.getEncoder()
            .encodeToString(
                Unchecked.get(() -> KeyPairGenerator.getInstance("RSA"))
                    .generateKeyPair()
                    .getPublic()
                    .getEncoded());
    String pem = "-----BEGIN %1$s KEY-----\n%2$s\n-----END %1$s KEY-----";
    browser.click("Upload a public key");
    browser.type("Public key", pem.formatted("PRIVATE", "AAAA"));
    browser.click("Upload");
    browser.see("it was not sent");
    browser.type("Public key", pem.formatted("PUBLIC", publicKey));
    browser.click("Upload");
    browser.see("Signs as");
    assertThat(admin.list("/v1/authorized-keys", "public_key"))
        .singleElement()
        .satisfies(stored -> assertThat(stored.replace("\n", "")).contains(publicKey));
    String keyId = admin.list("/v1/authorized-keys", "id").get(0);
    browser.shootWideAndNarrow("service-account");
    browser.click("End sessions of ml/ingest");
    browser.click("End sessions");
    browser.see("Role ARN");
    assertThat(outcome(session, "PUT", "k")).isEqualTo("400 ExpiredToken");

    browser.visit("bucket/" + bucket, bucket);
    browser.see("service-account/ml/ingest trusts group/team-a");
    browser.see("service-account/ml/ingest has " + keyId);
    browser.visit("group/team-a", "team-a");
    browser.see("service-account/ml/ingest By a trust team-a act as it");
    browser.visit(
        "check?run=1&action=AssumeRole&account=user/bob@example.com&resource=service-account/ml/ingest",
        "Check access");
    browser.see("is in group/team-a is trusted by");
    admin.event("outcome=refused&action=s3");
    browser.visit("audit", "Audit log");
    String origin = "the session “nightly”, made by user/bob@example.com";
    assertThat(browser.text())
        .contains(
            "in " + origin,
            "Began " + origin,
            "A trust in group/team-a",
            keyId,
            "Ended the sessions of the account");
    browser.shootWideAndNarrow("audit-sessions");

    signIn(admin.keyWith("viewer", "tenant"));
    browser.visit(page, "ml/ingest");
    assertThat(browser.text())
        .contains(arn)
        .doesNotContain("Trust a", "Remove", "Upload a", "Delete", "End sessions");
    signIn(adminKey);
    browser.visit(page, "ml/ingest");
    browser.click("Remove the trust in team-a");
    browser.click("Remove");
    browser.see("No trusts");
    assertThat(assume.get().outcome()).isEqualTo("403 AccessDenied");
    browser.click("Delete " + keyId);
    browser.click("Delete");
    browser.see("No authorized keys");
    assertThat(admin.list("/v1/authorized-keys", "id")).isEmpty();
  }

  @Test
  void boundariesAreSetExplainedReplacedAndLifted() {
    found("bounding");
    String bob = "user/bob@example.com";
    String page = "account/" + RawRequest.encode(bob).replace("/", "%2F");
    String policy =
        Sts.policy(
            Sts.allow("s3:*", "*"),
            "{'Sid': '"
                + MARKUP
                + "', 'Effect': '%s', 'Action': 's3:PutObject', 'Resource':"
                + " 'arn:aws:s3:::*/team-a/%s'}");
    browser.visit(page, "bob@example.com");
    browser.click("New key");
    browser.type("Boundary (optional)", policy.formatted("Deny", "a"));
    browser.click("Create");
    browser.see("It cannot be shown again");
    Key key =
        new Key(
            browser.text().replaceFirst(".*KEY_ID=(\\S+).*", "$1"),
            browser.text().replaceFirst(".*SECRET_ACCESS_KEY=(\\S+).*", "$1"));
    Supplier<List<String>> writable =
        () ->
            Stream.of("a", "b", "c")
                .filter(name -> outcome(key, "PUT", "team-a/" + name).equals("200"))
                .toList();
    browser.click("Done");
    browser.see("active Has a boundary");
    assertThat(writable.get()).containsExactly("b", "c");
    browser.click("Boundary of " + bob);
    browser.type("Policy", policy.formatted("Maybe", "b"));
    browser.click("Save");
    browser.see("statement 2 (" + MARKUP + ") is not valid");
    browser.shootWideAndNarrow("boundary");
    browser.type("Policy", policy.formatted("Deny", "b") + "\t\t\n");
    browser.see("It limits all of this account's keys");
    browser.see("Only within the boundary of " + bob);
    assertThat(writable.get()).containsExactly("c");
    browser.shootWideAndNarrow("account-boundary");

    browser.visit("bucket/" + bucket, bucket);
    browser.see("only within the boundary of " + bob);
    browser.shootWideAndNarrow("bucket-notes");
    browser.visit(
        "check?run=1&action=PutObject&key=team-a/a&account=" + bob + "&resource=" + bucket,
        "Check access");
    browser.see("within the boundary of " + bob);
    browser.type("Access key ID (optional)", key.id() + "\n");
    browser.see("Refused");
    assertThat(browser.text()).contains("denies s3:PutObject", MARKUP);
    assertThat(browser.driver.findElements(By.cssSelector("main img"))).isEmpty();
    browser.shootWideAndNarrow("check-boundary");

    browser.visit(page, "bob@example.com");
    browser.click("Boundary of " + key.id());
    assertThat(browser.driver.findElement(By.tagName("textarea")).getDomProperty("value"))
        .contains(MARKUP, "team-a/a");
    browser.type("Policy", policy.formatted("Deny", "c"));
    browser.click("Save");
    browser.see("What it can reach");
    assertThat(writable.get()).containsExactly("a");
    browser.click("Boundary of " + bob);
    browser.click("Lift");
    browser.click("Lift");
    browser.see("None. A boundary narrows");
    assertThat(writable.get()).containsExactly("a", "b");
    browser.visit("audit?action=boundary", "Audit log");
    assertThat(browser.text())
        .contains("Set on the account", "Replaced on ", "Lifted from the account");
    signIn(admin.keyWith("viewer", "tenant"));
    browser.visit(page, "bob@example.com");
    browser.click("Boundary of " + key.id());
    browser.see("team-a/c");
    assertThat(browser.text()).contains(MARKUP).doesNotContain("Save", "Lift");
  }

  @Test
  void aDeletedBucketIsBroughtBackOrPurged() {
    found("deleting");
    for (String then : List.of("Undelete", "Purge")) {
      browser.visit("bucket/" + bucket, bucket);
      browser.click("Delete " + bucket);
      browser.click("Delete");
      browser.see("in 7 days");
      browser.shoot("deleted");
      assertThat(outcome(adminKey, "PUT", "k")).isEqualTo("404 NoSuchBucket");
      browser.click(then);
      browser.see(then.equals("Purge") ? "cannot be undone" : "Nothing is scheduled");
    }
    browser.type("Type its name to go on", "wrong");
    browser.click("Purge");
    browser.see("That is not the bucket's name");
    browser.type("Type its name to go on", bucket);
    browser.click("Purge");
    Unchecked.await("the purge", () -> admin.get("/v1/buckets/" + bucket).status() == 404);
  }

  @Test
  void aNarrowKeySignsInByKeyboardSeesOnlyItsOwnAndEndsWithItsKey() {
    found("narrowing");
    Key bob = admin.newKey("user/bob@example.com");
    browser.click("Sign out");
    browser.see("You are signed out");
    browser.shoot("sign-in");
    new Actions(browser.driver).sendKeys(bob.id() + "\twrong\n").perform();
    browser.see("That access key is wrong");
    browser.type("Secret access key", bob.secret() + "\n");
    browser.see(bucket + "/team-a/ list download upload delete");
    browser.see("An admin makes your keys");
    browser.click("Buckets");
    browser.see("Open a bucket");
    assertThat(browser.text())
        .contains(bucket)
        .doesNotContain("-archive", "Groups", "Audit log", "New bucket");
    assertThat(browser.driver.executeScript("return document.cookie")).isEqualTo("");
    browser.visit("bucket/" + bucket, bucket);
    assertThat(browser.text())
        .contains("as far as you may see", "team-a/*", "Anyone can download some paths")
        .doesNotContain("ingest", "public/*", "Grant access", "Revoke", "policy");
    browser.visit("group/admins", "This page cannot be shown");
    admin.call("DELETE", "/v1/access-keys/" + bob.id(), "").ok();
    browser.click("Roles");
    browser.see("Sign in to Rolegate");
  }

  @Test
  void aViewerSeesThatAWholeBucketIsPublicAndABucketsAdminOnlyWhatTheyCanUse() {
    found("opening");
    admin
        .apply(
            "buckets: {opening: {policy: [{paths: [a/*, '*'], roles: [storage.viewer], anonymous:"
                + " {}}]}}")
        .ok();
    signIn(admin.keyWith("viewer", "tenant"));
    browser.click(bucket);
    browser.see("Anyone can list and download the whole bucket");
    signIn(admin.keyWith("admin", "bucket/" + bucket));
    assertThat(browser.text())
        .contains(bucket, "Audit log")
        .doesNotContain("New bucket", "Users", "Groups", "Keys", "Transfers");
    browser.driver.get(
        gateway.adminUrl()
            + "/#link="
            + admin.post("/v1/console-links", "").ok().get("token").asText());
    browser.see("Sign in by this link?");
    browser.click("Sign in");
    browser.see("New bucket");
  }

  @Test
  void aTransferIsMadeWatchedAndDeleted() {
    found("moving");
    admin.apply("groups: {editors: {members: [service-account/ml/trainer]}}").ok();
    Stream.of("a", "b").forEach(key -> assertThat(outcome(adminKey, "PUT", key)).isEqualTo("200"));
    browser.click("Transfers");
    browser.click("New transfer");
    Map.of(
            "Name",
            "nightly",
            "From",
            bucket,
            "To",
            bucket + "-archive/copy",
            "Acts as",
            "service-account/ml/trainer")
        .forEach(browser::type);
    browser.shoot("new-transfer");
    browser.click("Create");
    browser.see("done");
    assertThat(gateway.raw("GET", "/" + bucket + "-archive").key(adminKey).send().all("Key"))
        .containsExactly("copy/a", "copy/b");
    assertThat(outcome(adminKey, "PUT", "later")).isEqualTo("200");
    browser.click("Verify");
    browser.click("Begin");
    browser.see("only the source has it");
    browser.click("Edit");
    browser.click("Never");
    browser.click("Save");
    browser.click("Start");
    browser.see("2: the destination exists");
    browser.see("done");
    browser.shoot("transfer");
    browser.visit("transfers", "Transfers");
    browser.shoot("transfers");
    browser.click("nightly");
    browser.click("Delete nightly");
    browser.click("Delete");
    browser.see("No transfers");
  }

  @Test
  void everyPageFitsAWideAndANarrowWindowInBothThemes() {
    found("datasets");
    Map<String, String> pages =
        Map.of(
            "buckets",
            "Buckets",
            "bucket/datasets",
            "datasets",
            "projects",
            "Projects",
            "project/ml",
            "ml",
            "groups",
            "Groups",
            "group/ml-engineers",
            "ml-engineers",
            "users",
            "Users",
            "service-accounts",
            "Service accounts",
            "keys",
            "Keys",
            "roles",
            "Roles");
    Consumer<String> shootAll =
        suffix ->
            Stream.of(
                    pages,
                    Map.of(
                        "policy/datasets",
                        "Policy of datasets",
                        "audit",
                        "Audit log",
                        "check",
                        "Check access"))
                .forEach(
                    some ->
                        some.forEach(
                            (page, title) -> {
                              browser.visit(page, title);
                              browser.shoot(page.replace('/', '-') + suffix);
                            }));
    shootAll.accept("-wide");
    browser.visit("bucket/datasets", "datasets");
    browser.click("Theme");
    browser.shoot("bucket-dark");
    browser.click("Grant access");
    browser.see("Uploads and overwrites objects");
    browser.shoot("grant-dark");
    browser.click("Cancel");
    browser.resize(390, 780);
    try {
      shootAll.accept("-narrow");
    } finally {
      browser.resize(1280, 800);
      browser.click("Theme");
    }
  }

  @Test
  void tenThousandBucketsComeAPageAtATimeAndAreSearched() {
    found("searching");
    ArrayNode names = JsonNodeFactory.instance.arrayNode();
    IntStream.range(0, 10_000)
        .mapToObj("many-%05d"::formatted)
        .forEach(
            name ->
                names.add(
                    Unchecked.get(
                            () ->
                                Files.createDirectory(
                                    gateway.dataDir().resolve("objects").resolve(name)))
                        .getFileName()
                        .toString()));
    assertThat(
            gateway
                .admin()
                .post("/v1/adopt", "{'all': true, 'tenant': 'searching'}")
                .ok()
                .get("adopted"))
        .isEqualTo(names);
    signIn(adminKey);
    assertThat(browser.driver.findElements(By.cssSelector("tbody tr"))).hasSize(50);
    browser.click("Show more");
    browser.see("many-00099");
    browser.type("Search buckets", "Y-0987");
    browser.see("many-09879");
    assertThat(browser.driver.findElements(By.cssSelector("tbody tr"))).hasSize(10);
  }
}
