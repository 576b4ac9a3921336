package dev.rolegate.gateway.cli.account;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.net.URI;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Prints a new key: for a person, or as settings ready to paste. */
final class KeyFormat {
  enum Format {
    ENV,
    AWS,
    RCLONE
  }

  @Option(
      names = "--format",
      paramLabel = "env|aws|rclone",
      description =
          "Print lines for a shell, a profile for ~/.aws/config, or a remote for rclone.conf.")
  @Nullable Format format;

  static Credentials credentialsOf(JsonNode key) {
    return new Credentials(
        key.path("access_key_id").asText(), new Secret(key.path("secret_access_key").asText()));
  }

  /**
   * A gateway that listens on every address knows only its loopback URL, which a remote client
   * cannot use.
   */
  static String endpointOf(JsonNode key, String adminUrl) {
    return key.path("endpoint_url")
        .asText()
        .replace("//127.0.0.1:", "//" + URI.create(adminUrl).getHost() + ":");
  }

  void print(JsonNode key, AdminApiOptions remote) {
    Credentials credentials = credentialsOf(key);
    String id = credentials.accessKeyId();
    String secret = credentials.secret().reveal();
    String account = key.path("account").asText();
    String name = account.substring(account.lastIndexOf('/') + 1).replaceAll("[^\\w-]", "-");
    String region = key.path("region").asText();
    String adminUrl = remote.client().url();
    String endpoint = endpointOf(key, adminUrl);
    if (format == null) {
      remote.out.fields(
          JsonTrees.object(
              "account",
              account,
              "access_key_id",
              id,
              "secret_access_key",
              secret,
              "expires_at",
              key.path("expires_at"),
              "endpoint_url",
              endpoint));
      remote.out.note("Save the secret now: it cannot be shown again.");
      return;
    }
    Map<String, String> trust = new TreeMap<>();
    if (remote.client().ca() != null) {
      trust.put(AdminEnv.ADMIN_CA, remote.client().ca().toString());
      remote.variable(AdminEnv.AWS_CA).ifPresent(file -> trust.put(AdminEnv.AWS_CA, file));
    }
    remote.out.text(
        switch (format) {
          case ENV ->
              AdminEnv.exports(AdminEnv.variablesOf(credentials))
                  + AdminEnv.exports(AdminEnv.variablesOf(endpoint, region, adminUrl))
                  + AdminEnv.exports(trust);
          case AWS ->
              """
              [profile %s]
              aws_access_key_id = %s
              aws_secret_access_key = %s
              endpoint_url = %s
              region = %s%s
              s3 =
                addressing_style = path
                signature_version = s3v4
              """
                  .formatted(
                      name,
                      id,
                      secret,
                      endpoint,
                      region,
                      trust.containsKey(AdminEnv.AWS_CA)
                          ? "\nca_bundle = " + trust.get(AdminEnv.AWS_CA)
                          : "");
          case RCLONE ->
              """
              [%s]
              type = s3
              provider = Other
              access_key_id = %s
              secret_access_key = %s
              endpoint = %s
              region = %s
              """
                  .formatted(name, id, secret, endpoint, region);
        });
  }
}
