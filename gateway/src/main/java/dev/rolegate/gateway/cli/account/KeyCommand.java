package dev.rolegate.gateway.cli.account;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Prompts;
import dev.rolegate.gateway.cli.terminal.TimeArguments;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "key",
    description = "Manage access keys.",
    footer = "  rolegate key create service-account/ml/ingest")
public final class KeyCommand {
  static final String ACCOUNT_HELP = "The account: user/NAME or service-account/PROJECT/NAME.";
  private static final String PROJECT_HELP =
      "The project in which a user's key creates buckets. Default: the project named default.";

  @Command(
      name = "list",
      description = "List keys, with their state and last use.",
      footer = "  rolegate key list --account service-account/ml/ingest")
  void list(
      @Option(
              names = "--account",
              paramLabel = "ACCOUNT",
              description = "List only this account's keys.")
          @Nullable String account,
      @Mixin AdminApiOptions remote) {
    remote.out.table(
        remote.list("access-keys", "account", account),
        "access_key_id",
        "account",
        "status",
        "created_at",
        "expires_at",
        "last_used_at");
  }

  @Command(
      name = "create",
      description = "Create a key for an account. Its secret is shown only once.",
      footer = {
        "  rolegate key create service-account/ml/ingest --expires 90d",
        "  rolegate key create service-account/ml/ingest --only datasets/raw --read-only",
        "  rolegate key create user/alice@example.com --format aws >> ~/.aws/config"
      })
  void create(
      @Parameters(
              arity = "0..1",
              paramLabel = "ACCOUNT",
              description = ACCOUNT_HELP + " Default: your own, if you may make self-service keys.")
          @Nullable String account,
      @Option(names = "--project", paramLabel = "PROJECT", description = PROJECT_HELP)
          @Nullable String project,
      @Option(names = "--expires", paramLabel = "WHEN", description = TimeArguments.EXPIRY_HELP)
          @Nullable String expires,
      @Mixin BoundaryOptions boundary,
      @Mixin KeyFormat format,
      @Mixin AdminApiOptions remote) {
    JsonNode key =
        add(
            account != null ? account : ownAccount(remote),
            project,
            expires,
            null,
            boundary,
            remote);
    remote.out.show(key, () -> format.print(key, remote));
  }

  @Command(
      name = "import",
      description =
          "Import an access key that clients already use. The secret is read from standard"
              + " input.",
      footer = "  rolegate key import service-account/ml/ingest INGEST01 < secret.txt")
  void importPair(
      @Parameters(paramLabel = "ACCOUNT", description = ACCOUNT_HELP) String account,
      @Parameters(paramLabel = "ACCESS_KEY_ID") String accessKeyId,
      @Option(names = "--project", paramLabel = "PROJECT", description = PROJECT_HELP)
          @Nullable String project,
      @Option(names = "--expires", paramLabel = "WHEN", description = TimeArguments.EXPIRY_HELP)
          @Nullable String expires,
      @Mixin BoundaryOptions boundary,
      @Mixin AdminApiOptions remote) {
    String secret = Prompts.secret("Secret access key: ");
    JsonNode key =
        add(
            account,
            project,
            expires,
            new Credentials(accessKeyId, new Secret(secret)),
            boundary,
            remote);
    remote.out.say(
        ((ObjectNode) key).without("secret_access_key"),
        "Imported the key " + accessKeyId + " for " + key.path("account").asText() + ".");
  }

  @Command(
      name = "rotate",
      description = "Replace a key with a new one. The old key expires after an overlap.",
      footer = "  rolegate key rotate RGABCDEFGHIJKLMNOPQR --overlap 2h --format env")
  void rotate(
      @Parameters(paramLabel = "KEY") String id,
      @Option(
              names = "--overlap",
              paramLabel = "DURATION",
              description = "How long the old key still works. Default: 24h.")
          @Nullable String overlap,
      @Option(
              names = "--expires",
              paramLabel = "WHEN",
              description =
                  "When the new key expires: a duration from now, or a time. Default: the same"
                      + " lifetime as the old key.")
          @Nullable String expires,
      @Mixin KeyFormat format,
      @Mixin AdminApiOptions remote) {
    JsonNode key =
        remote.post(
            path(id) + "/rotate",
            "overlap_seconds",
            TimeArguments.seconds(overlap),
            "expires_at",
            TimeArguments.expiry(expires));
    if (expires != null && "never".equals(expires) && key.hasNonNull("expires_at")) {
      remote.update(
          path(key.path("id").asText()),
          next -> JsonTrees.object("active", true, "expires_at", NullNode.instance));
      ((ObjectNode) key).putNull("expires_at");
    }
    remote.out.show(key, () -> format.print(key, remote));
    String old = key.path("replaces").path("access_key_id").asText();
    remote.out.note(
        "The old key "
            + old
            + " ends at "
            + key.path("replaces").path("expires_at").asText()
            + ".");
    AdminEnv adminEnv = remote.adminEnv();
    if (old.equals(adminEnv.read().get(AdminEnv.ACCESS_KEY_ID))) {
      adminEnv.update(AdminEnv.variablesOf(KeyFormat.credentialsOf(key)));
      remote.out.note(adminEnv.file() + " now has the new key.");
    }
  }

  @Command(
      name = "deactivate",
      description = "Disable a key and its presigned URLs until the key is activated again.",
      footer = "  rolegate key deactivate RGABCDEFGHIJKLMNOPQR")
  void deactivate(@Parameters(paramLabel = "KEY") String id, @Mixin AdminApiOptions remote) {
    report(
        remote.update(
            path(id),
            key -> JsonTrees.object("active", false, "expires_at", key.path("expires_at"))),
        remote);
  }

  @Command(
      name = "activate",
      description = "Let a deactivated key work again.",
      footer = "  rolegate key activate RGABCDEFGHIJKLMNOPQR")
  void activate(@Parameters(paramLabel = "KEY") String id, @Mixin AdminApiOptions remote) {
    report(
        remote.update(
            path(id),
            key -> JsonTrees.object("active", true, "expires_at", key.path("expires_at"))),
        remote);
  }

  @Command(
      name = "expire",
      description = "Set when a key expires.",
      footer = "  rolegate key expire RGABCDEFGHIJKLMNOPQR 30d")
  void expire(
      @Parameters(paramLabel = "KEY") String id,
      @Parameters(paramLabel = "WHEN", description = TimeArguments.EXPIRY_HELP) String when,
      @Mixin AdminApiOptions remote) {
    report(
        remote.update(
            path(id),
            key ->
                JsonTrees.object(
                    "active", key.path("active"), "expires_at", TimeArguments.expiry(when))),
        remote);
  }

  @Command(
      name = "delete",
      description = "Delete a key. It stops working at once, and so do its presigned URLs.",
      footer = "  rolegate key delete RGABCDEFGHIJKLMNOPQR")
  void delete(@Parameters(paramLabel = "KEY") String id, @Mixin AdminApiOptions remote) {
    remote.delete(path(id), "Deleted the key " + id + ".");
  }

  /** A script that forgets the account must not get a key of the admin who runs it. */
  private static String ownAccount(AdminApiOptions remote) {
    JsonNode self = remote.get("/v1/whoami");
    if (!self.hasNonNull("self_service_keys")) {
      throw Problem.invalid(
          "give the key's ACCOUNT: " + self.path("account").asText() + " has no self-service keys");
    }
    return self.path("account").asText();
  }

  private static void report(JsonNode key, AdminApiOptions remote) {
    String expiry =
        key.hasNonNull("expires_at") ? "; its expiry is " + key.path("expires_at").asText() : "";
    remote.out.say(
        key,
        "The key "
            + key.path("access_key_id").asText()
            + " is "
            + key.path("status").asText()
            + expiry
            + ".");
  }

  private static String path(String id) {
    return AdminApiOptions.path("access-keys", id);
  }

  /** Imports the pair, or has the gateway generate one if it is null. */
  private static JsonNode add(
      String account,
      @Nullable String project,
      @Nullable String expires,
      @Nullable Credentials pair,
      BoundaryOptions boundary,
      AdminApiOptions remote) {
    return boundary.send(
        policy ->
            remote.post(
                "/v1/access-keys",
                "account",
                AdminApiOptions.account(account),
                "project",
                project,
                "expires_at",
                TimeArguments.expiry(expires),
                "access_key_id",
                pair == null ? null : pair.accessKeyId(),
                "secret_access_key",
                pair == null ? null : pair.secret().reveal(),
                "boundary",
                policy));
  }
}
