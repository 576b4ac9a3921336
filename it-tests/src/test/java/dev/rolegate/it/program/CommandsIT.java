package dev.rolegate.it.program;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class CommandsIT {
  private final Gateway gateway = Sites.embedded().gateway();
  private final String name = Scratch.name();

  @Test
  void applyBringsAnExistingKeyAlongAndKeyDeleteEndsIt() throws IOException {
    Path file =
        Scratch.file(
            "access.yaml",
            """
            service_accounts: [default/%1$s]
            buckets: {%1$s: }
            groups:
              %1$s: {members: [service-account/default/%1$s], permits: [{role: storage.viewer, resource: bucket/%1$s}]}
            access_keys:
              - {account: service-account/default/%1$s, access_key_id: %1$s-env, secret_env: OLD_SECRET}
              - {account: service-account/default/%1$s, access_key_id: %1$s-file, secret_file: secret.txt}
            """
                .formatted(name));
    Files.writeString(file.resolveSibling("secret.txt"), "secret-from-a-file\n");
    Map<String, String> secret = Map.of("OLD_SECRET", "secret-from-a-variable");
    Function<Key, String> list = key -> gateway.raw("GET", "/" + name).key(key).send().outcome();

    assertThat(gateway.cliProcess("apply", "-f", file.toString()).err())
        .startsWith("rolegate: " + file + ":6: the variable");
    assertThat(gateway.cliProcess(secret, "apply", "-f", file.toString()).ok())
        .contains("+ bucket/" + name, "7 changes made.")
        .doesNotContain("secret-from");
    assertThat(gateway.cliProcess(secret, "apply", "-f", file.toString()).ok())
        .isEqualTo("No changes.\n");
    assertThat(list.apply(new Key(name + "-env", "secret-from-a-variable"))).isEqualTo("200");

    gateway.cliProcess("key", "delete", name + "-env").ok();

    assertThat(list.apply(new Key(name + "-env", "secret-from-a-variable")))
        .isEqualTo("403 InvalidAccessKeyId");
    assertThat(list.apply(new Key(name + "-file", "secret-from-a-file"))).isEqualTo("200");
  }

  @Test
  void anErrorGivesTheFileTheLineAndTheFix() {
    Path file =
        Scratch.file(
            "access.yaml",
            """
            groups:
              g:
                permits:
                  - resource: tenant
                    role: storage.uplaoder
            """);

    Program.Result result = gateway.cliProcess("apply", "-f", file.toString());

    assertThat(result.err())
        .isEqualTo(
            "rolegate: "
                + file
                + ":5: there is no role \"storage.uplaoder\"; did you mean storage.uploader?\n");
    assertThat(result.exit()).isEqualTo(2);
  }

  @Test
  void aUsersKeyCreatesBucketsInItsNamedProject() {
    gateway
        .admin()
        .apply(
            "{projects: [%1$s], users: [%1$s], groups: {%1$s: {members: [user/%1$s], permits: [{role: storage.editor, resource: project/%1$s}]}}}"
                .formatted(name))
        .ok();
    Key key =
        Key.of(
            gateway
                .cliProcess("key", "create", "user/" + name, "--project", name, "--output", "json")
                .json());

    assertThat(
            gateway
                .raw("PUT", "/" + name)
                .key(gateway.admin().newKey("user/" + name))
                .send()
                .body())
        .contains("lacks storage.buckets.create on project/default");
    assertThat(gateway.raw("PUT", "/" + name).key(key).send().outcome()).isEqualTo("200");

    assertThat(
            gateway
                .cliProcess(
                    key.variables(),
                    "check",
                    "--permission",
                    "storage.objects.upload",
                    "--resource",
                    "bucket/" + name)
                .ok())
        .startsWith("allowed: user/" + name + " is in group/");
    Program.Result refused =
        gateway.cliProcess(
            "check",
            "--account",
            "user/" + name,
            "--permission",
            "storage.buckets.purge",
            "--resource",
            "bucket/" + name);
    assertThat(refused.out())
        .startsWith("refused: ")
        .contains("the smallest role that has it is editor");
    assertThat(refused.exit()).isEqualTo(1);
  }

  @Test
  void aWrongPortOrKeyIsOneLine() {
    String[] check = {"check", "--permission", "iam.tenants.view", "--resource", "tenant"};

    assertThat(gateway.cliProcess(Map.of("ROLEGATE_URL", gateway.url().toString()), check).err())
        .hasLineCount(1)
        .contains("admin port");
    assertThat(gateway.cliProcess(new Key("AKIAOTHER", "s").variables(), check).err())
        .hasLineCount(1)
        .contains("AKIAOTHER comes from AWS_ACCESS_KEY_ID");
    assertThat(Program.rolegate(Map.of(), check).err()).hasLineCount(1).contains("no key");
  }
}
