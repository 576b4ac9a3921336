package dev.rolegate.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.datadir.AdminEnv;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "key",
    description = "Access keys.",
    subcommands = {KeyCommand.Create.class, KeyCommand.Delete.class})
final class KeyCommand {
  @Command(
      name = "create",
      description = "Make a key for an account. Its secret is shown this once.",
      footer = {
        "",
        "Examples:",
        "  rolegate key create service-account/ml/ingest",
        "  rolegate key create user/alice@example.com --project ml --format env"
      })
  @SuppressWarnings("NullAway.Init") // picocli fills the fields.
  static final class Create implements Callable<Integer> {
    enum Format {
      ENV
    }

    @Parameters(paramLabel = "ACCOUNT", description = "user/NAME or service-account/PROJECT/NAME.")
    String account;

    @Option(
        names = "--project",
        paramLabel = "PROJECT",
        description = "Where a user's key creates buckets. Default: default.")
    @Nullable String project;

    @Option(names = "--format", paramLabel = "env", description = "Print lines for a shell.")
    @Nullable Format format;

    @Mixin Connection connection;
    @Mixin Output output;

    @Override
    public Integer call() {
      JsonNode key =
          connection
              .client()
              .post(
                  "/v1/access-keys",
                  AdminClient.object().put("account", account).put("project", project));
      output.show(key, () -> print(key));
      return 0;
    }

    private void print(JsonNode key) {
      Credentials credentials =
          new Credentials(
              key.path("access_key_id").asText(),
              new Secret(key.path("secret_access_key").asText()));
      if (format == Format.ENV) {
        Map<String, String> variables = AdminEnv.variablesOf(credentials);
        List.of(AdminEnv.ENDPOINT_URL, AdminEnv.REGION)
            .forEach(
                name -> connection.variable(name).ifPresent(value -> variables.put(name, value)));
        AdminEnv.exports(variables).lines().forEach(output::line);
        return;
      }
      output.line("Account:           " + key.path("account").asText());
      output.line("Access key id:     " + credentials.accessKeyId());
      output.line("Secret access key: " + credentials.secret().reveal());
      output.note("Keep the secret now: it cannot be shown again.");
    }
  }

  @Command(
      name = "delete",
      description = "Delete a key. It stops working at once, and so do its links.",
      footer = {"", "Example:", "  rolegate key delete RGABCDEFGHIJKLMNOPQR"})
  @SuppressWarnings("NullAway.Init") // picocli fills the fields.
  static final class Delete implements Callable<Integer> {
    @Parameters(paramLabel = "KEY", description = "The access key id.")
    String key;

    @Mixin Connection connection;
    @Mixin Output output;

    @Override
    public Integer call() {
      output.show(
          connection.client().call("DELETE", "/v1/access-keys/" + key, Map.of(), null),
          () -> output.line("Deleted the key " + key + "."));
      return 0;
    }
  }
}
