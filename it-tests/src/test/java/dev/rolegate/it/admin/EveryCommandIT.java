package dev.rolegate.it.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.AdminApi;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The commands that no other test needs, through one tenant's life. */
class EveryCommandIT {
  private final Gateway gateway = Sites.embedded().gateway();
  private final String name = Scratch.name();
  private Key key;

  private Program.Result run(String line) {
    return gateway.cliProcess(
        key == null ? Map.of() : key.variables(), line.replace("BUCKET", name).split(" ", -1));
  }

  @Test
  void aTenantIsBuiltAndTakenApartFromTheCommandLine() {
    key = Key.of(run("tenant create BUCKET -o json").json().get("admin_key"));
    assertThat(run("whoami").ok())
        .containsPattern("tenant: +" + name)
        .containsPattern("operator: +false");
    Stream.of(
            "project create lab",
            "project rename lab ml",
            "user create al@example.com",
            "service-account create ml/job",
            "group create team --project ml",
            "bucket create BUCKET --project ml",
            "group add-member team service-account/ml/job --expires 1d",
            "user block al@example.com")
        .forEach(line -> run(line).ok());
    assertThat(run("permit create --group team --role auditor --resource project/ml").err())
        .contains("viewer is recommended");

    assertThat(run("group members team").ok())
        .containsPattern("service-account/ml/job +20\\d\\d-\\S+Z +false");
    assertThat(run("group add-member team service-account/ml/job --expires never").ok())
        .isEqualTo("service-account/ml/job is in group/team.\n");
    assertThat(run("user list").ok())
        .containsPattern("NAME +BLOCKED +ID\nal@example.com +true +user-");
    assertThat(run("bucket list").ok()).containsPattern(name + " +project/ml +embedded +active");
    assertThat(run("permit list --resource project/ml -o json").json().findValuesAsText("role"))
        .containsExactly("auditor");

    Program.Result typo = run("permit create --group taem --role viewer --resource project/ml");
    assertThat(typo.err())
        .isEqualTo("rolegate: group/taem does not exist; did you mean group/team?\n");
    assertThat(
            List.of(
                typo,
                run("project delete ml"),
                run("bucket lsit"),
                run("key rotate X --overlap soon")))
        .map(Program.Result::exit)
        .containsExactly(4, 5, 2, 2);

    Stream.of(
            "permit delete --group team --role auditor --resource project/ml",
            "group remove-member team service-account/ml/job",
            "user unblock al@example.com",
            "user delete al@example.com",
            "service-account delete ml/job",
            "group delete team",
            "bucket purge BUCKET",
            "project delete ml")
        .forEach(line -> run(line).ok());
    assertThat(run("export -o json").json().findValuesAsText("resource")).containsOnly("tenant");
  }

  @Test
  void aKeyIsPastedRotatedAndPaused() {
    Program.assumeInstalled("aws");
    gateway
        .admin()
        .apply(
            "{users: [%1$s], buckets: {%1$s: }, groups: {viewers: {members: [user/%1$s]}}}"
                .formatted(name))
        .ok();
    Path config =
        Scratch.file(
            "config", run("key create user/BUCKET --format aws --expires 2999-01-01").ok());
    String id =
        gateway.admin().list("/v1/access-keys?account=user/" + name, "access_key_id").get(0);
    Supplier<Program.Result> aws =
        () ->
            Program.start(
                    List.of(
                        "aws",
                        "--endpoint-url",
                        gateway.url().toString(),
                        "--profile",
                        name,
                        "s3",
                        "ls"),
                    Map.of("AWS_CONFIG_FILE", config.toString()))
                .finish();

    assertThat(config).content().contains("endpoint_url = " + gateway.url());
    assertThat(run("key rotate " + id + " --overlap 1h --format rclone").ok())
        .startsWith("[" + name + "]\ntype = s3\n");
    assertThat(aws.get().ok()).contains(name);
    assertThat(run("key deactivate " + id).ok()).contains("is inactive; its expiry is 20");
    assertThat(aws.get().err()).contains("InvalidAccessKeyId");
    assertThat(run("key activate " + id).ok() + run("key expire " + id + " never").ok())
        .endsWith("is active.\n");
    assertThat(run("key list --account user/BUCKET").ok()).hasLineCount(3);
  }

  @Test
  void aPolicyIsEditedAsAFileWithoutLosingAnothersChange() throws IOException {
    run("bucket create BUCKET").ok();
    Path edited =
        Scratch.file(
            "policy.yaml",
            run("bucket policy get BUCKET")
                .ok()
                .replace("[]", "\n  - {paths: [a/*], roles: [storage.viewer], group: viewers}"));
    Path bad =
        Scratch.file(
            "bad.yaml",
            """
            - {paths: [a], roles: [storage.viewer], group: viewers}
            - {paths: [a*b], roles: [storage.viewer], group: viewers}
            """);

    assertThat(run("bucket policy set BUCKET -f " + edited).ok()).endsWith("has 1 rule.\n");
    assertThat(run("bucket policy set BUCKET -f " + edited).err())
        .contains("someone has changed this");
    assertThat(run("bucket policy set BUCKET -f " + bad).err())
        .startsWith("rolegate: " + bad + ":2: the path");
    assertThat(run("bucket policy set BUCKET -f " + Files.writeString(bad, "")).exit())
        .isEqualTo(2);
    assertThat(run("bucket policy get BUCKET").ok())
        .contains("- {paths: [\"a/*\"], roles: [storage.viewer], group: viewers}");
  }

  @Test
  void rolesAndCompletionNeedNoGateway() {
    assertThat(Program.rolegate(Map.of(), "role", "list").ok()).hasLineCount(16);
    assertThat(Program.rolegate(Map.of(), "role", "show", "storage.object-viewer").ok())
        .isEqualTo("storage.objects.download\n");
    Path script = Scratch.file("completion", Program.rolegate(Map.of(), "completion").ok());

    String complete =
        "source %s; COMP_WORDS=(rolegate permit create --role storage.up); COMP_CWORD=4;"
            + " COMP_LINE=${COMP_WORDS[*]}; _complete_rolegate; echo ${COMPREPLY[*]}";
    assertThat(
            Program.start(List.of("bash", "-c", complete.formatted(script)), Map.of())
                .finish()
                .out())
        .isEqualTo("storage.uploader\n");
  }

  @Test
  void recoverLetsAnAdminBackInAndPromotesNobodyElse() throws IOException {
    try (Gateway own = Gateway.builder().start()) {
      AdminApi successor = own.as(own.admin().keyWith("admin", "tenant"));
      successor.call("DELETE", "/v1/service-accounts/default%2Fadmin", "").ok();
      successor.post("/v1/service-accounts", "{'name': 'default/admin'}").ok();
      Key squatter = successor.newKey("service-account/default/admin");
      Files.writeString(
          own.dataDir().resolve("admin.env"), "export ROLEGATE_URL=" + own.adminUrl() + "\n");

      assertThat(
              own.cliProcess(Map.of("ROLEGATE_MASTER_KEY", "A".repeat(43) + "="), "recover").err())
          .contains("master key is not the one");
      Key recovered = Key.of(own.cliProcess("recover", "-o", "json").json());

      Unchecked.await(
          "the running gateway to know the key",
          () -> own.as(recovered).get("/v1/whoami").status() == 200);
      assertThat(own.cliProcess("whoami").ok())
          .contains("service-account/default/admin-2")
          .containsPattern("operator: +true");
      assertThat(own.as(squatter).get("/v1/export").status()).isEqualTo(403);
    }
  }

  @Test
  void whatCouldBeTakenForSomethingElseIsRefused() {
    String bucketId =
        gateway.admin().get("/v1/buckets/" + gateway.admin().newBucket()).ok().get("id").asText();
    String groupId = gateway.admin().get("/v1/groups/admins").ok().get("id").asText();

    assertThat(List.of(run("bucket create " + bucketId), run("group create " + groupId)))
        .allSatisfy(result -> assertThat(result.err()).contains("form of an id"));
    assertThat(
            gateway
                .cliProcess(
                    Map.of("ROLEGATE_URL", "http://127.0.0.1:" + Scratch.freePort()),
                    "whoami",
                    "--data-dir",
                    gateway.dataDir().toString())
                .err())
        .contains("ROLEGATE_URL names", "that data folder's gateway");
    assertThat(
            gateway.admin().update("/v1/buckets/" + bucketId + "/policy", "'rules': null").status())
        .isEqualTo(400);
  }
}
