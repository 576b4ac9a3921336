package dev.rolegate.gateway.cli.account;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.InputFile;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.TimeArguments;
import dev.rolegate.gateway.identity.jwt.PublicKeys;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.gateway.support.files.PrivateFiles;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Secret;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.spec.ECGenParameterSpec;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "authorized-key",
    description =
        "Manage key pairs with which service accounts sign in. The gateway keeps only the public"
            + " half.",
    footer = "  rolegate authorized-key create ml/ingest --file ingest.json")
public final class AuthorizedKeyCommand {
  private static final String ACCOUNT_HELP = "The service account.";

  @Command(
      name = "list",
      description = "List authorized keys.",
      footer = "  rolegate authorized-key list --account ml/ingest")
  void list(
      @Option(
              names = "--account",
              paramLabel = "PROJECT/NAME",
              description = "List only this service account's keys.")
          @Nullable String account,
      @Mixin AdminApiOptions remote) {
    remote.out.table(
        remote.list("authorized-keys", "account", account),
        "id",
        "account",
        "status",
        "created_at",
        "expires_at");
  }

  @Command(
      name = "create",
      description =
          "Make a key pair on this machine, upload its public half, and write a credentials file.",
      footer = "  rolegate authorized-key create ml/ingest --file ingest.json --expires 90d")
  void create(
      @Parameters(paramLabel = "PROJECT/NAME", description = ACCOUNT_HELP) String account,
      @Option(
              names = "--file",
              paramLabel = "FILE",
              description =
                  "The credentials file to write. It must not exist. Default: NAME.key.json.")
          @Nullable Path wanted,
      @Option(names = "--expires", paramLabel = "WHEN", description = TimeArguments.EXPIRY_HELP)
          @Nullable String expires,
      @Mixin AdminApiOptions remote)
      throws GeneralSecurityException {
    Path file =
        (wanted != null
                ? wanted
                : Path.of(account.substring(account.lastIndexOf('/') + 1) + ".key.json"))
            .toAbsolutePath();
    if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      throw Problem.conflict(file + " exists, and may hold a key in use: name another with --file");
    }
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(new ECGenParameterSpec("secp256r1"));
    KeyPair pair = generator.generateKeyPair();
    JsonNode key =
        upload(
            account,
            PublicKeys.toPem("PUBLIC KEY", pair.getPublic().getEncoded()),
            expires,
            remote);
    String id = key.path("id").asText();
    KeyFile content =
        new KeyFile(
            id,
            key.path("account_id").asText(),
            new Secret(PublicKeys.toPem("PRIVATE KEY", pair.getPrivate().getEncoded())),
            KeyFormat.endpointOf(key, remote.client().url()),
            key.path("region").asText(),
            remote.client().ca() == null
                ? null
                : remote
                    .variable(AdminEnv.AWS_CA)
                    .map(Path::of)
                    .map(Path::toAbsolutePath)
                    .orElse(null));
    try {
      PrivateFiles.write(file, content.toJson(key.path("account").asText()));
    } catch (Problem unwritable) {
      remote.client().call("DELETE", path(id), Map.of(), null);
      throw unwritable;
    }
    remote.out.show(
        ((ObjectNode) key).put("file", file.toString()),
        () -> {
          remote.out.note("Created " + id + ". " + file + " is its only copy. For ~/.aws/config:");
          remote.out.text(profile(file, content, key.path("account").asText()));
        });
  }

  @Command(
      name = "upload",
      description =
          "Upload the public half of a key pair that you have: RSA of 2,048 bits or more, or"
              + " P-256.",
      footer = "  rolegate authorized-key upload ml/ingest public.pem")
  void upload(
      @Parameters(paramLabel = "PROJECT/NAME", description = ACCOUNT_HELP) String account,
      @Parameters(paramLabel = "FILE", description = "The public key, in PEM.") Path file,
      @Option(names = "--expires", paramLabel = "WHEN", description = TimeArguments.EXPIRY_HELP)
          @Nullable String expires,
      @Mixin AdminApiOptions remote) {
    // Checked here too, so that a private key never leaves this machine.
    JsonNode key =
        upload(account, PublicKeys.normalize(InputFile.read(file).text()), expires, remote);
    remote.out.say(
        key,
        "Uploaded it. Its tokens need the kid "
            + key.path("id").asText()
            + ", and the iss and sub "
            + key.path("account_id").asText()
            + ".");
  }

  @Command(
      name = "expire",
      description = "Set when an authorized key expires.",
      footer = "  rolegate authorized-key expire authorized-key-3f9c0a6d1e2b4c5d6e7f8091 30d")
  void expire(
      @Parameters(paramLabel = "ID") String id,
      @Parameters(paramLabel = "WHEN", description = TimeArguments.EXPIRY_HELP) String when,
      @Mixin AdminApiOptions remote) {
    JsonNode key =
        remote.update(path(id), old -> JsonTrees.object("expires_at", TimeArguments.expiry(when)));
    remote.out.say(
        key,
        id
            + (key.hasNonNull("expires_at")
                ? " expires at " + key.path("expires_at").asText() + "."
                : " never expires."));
  }

  @Command(
      name = "delete",
      description = "Delete an authorized key. Its sessions end at once.",
      footer = "  rolegate authorized-key delete authorized-key-3f9c0a6d1e2b4c5d6e7f8091")
  void delete(@Parameters(paramLabel = "ID") String id, @Mixin AdminApiOptions remote) {
    remote.delete(path(id), "Deleted " + id + ".");
  }

  private static JsonNode upload(
      String account, String pem, @Nullable String expires, AdminApiOptions remote) {
    return remote.post(
        "/v1/authorized-keys",
        "account",
        account,
        "public_key",
        pem,
        "expires_at",
        TimeArguments.expiry(expires));
  }

  private static String profile(Path file, KeyFile content, String account) {
    return """
    [profile %s]
    credential_process = rolegate credentials --key-file "%s"
    endpoint_url = %s
    region = %s%s
    """
        .formatted(
            account.substring(account.lastIndexOf('/') + 1),
            file,
            content.endpointUrl(),
            content.region(),
            content.caBundle() == null ? "" : "\nca_bundle = " + content.caBundle());
  }

  private static String path(String id) {
    return AdminApiOptions.path("authorized-keys", id);
  }
}
