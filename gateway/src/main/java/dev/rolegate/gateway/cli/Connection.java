package dev.rolegate.gateway.cli;

import dev.rolegate.gateway.config.Setting;
import dev.rolegate.gateway.config.Sources;
import dev.rolegate.gateway.datadir.AdminEnv;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * Finds the gateway and the key: in the variables, and failing those in the data folder's {@code
 * admin.env}.
 */
final class Connection {
  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Where to find admin.env, if the variables are not set.")
  @Nullable String dataDir;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The gateway's configuration file, for its data folder.")
  @Nullable Path config;

  AdminClient client() {
    String url = variable(AdminEnv.ADMIN_URL).orElse("http://127.0.0.1:9001");
    // A key id and its secret come from one place.
    boolean fromEnvironment = !System.getenv().getOrDefault(AdminEnv.ACCESS_KEY_ID, "").isBlank();
    Map<String, String> variables = fromEnvironment ? System.getenv() : adminEnv().read();
    String accessKeyId = variables.get(AdminEnv.ACCESS_KEY_ID);
    String secret = variables.get(AdminEnv.SECRET_ACCESS_KEY);
    if (accessKeyId == null || secret == null) {
      throw new Problem(
          Problem.Type.UNAUTHENTICATED,
          "no key: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or run `rolegate serve` once to"
              + " create "
              + adminEnv().file());
    }
    return new AdminClient(
        url,
        new Credentials(accessKeyId.strip(), new Secret(secret.strip())),
        fromEnvironment ? AdminEnv.ACCESS_KEY_ID : adminEnv().file().toString());
  }

  Optional<String> variable(String name) {
    return Optional.ofNullable(System.getenv(name))
        .filter(value -> !value.isBlank())
        .or(() -> Optional.ofNullable(adminEnv().read().get(name)));
  }

  private AdminEnv adminEnv() {
    return new AdminEnv(
        new Sources(
                dataDir == null ? Map.of() : Map.of(Setting.DATA_DIR, dataDir),
                System.getenv(),
                config)
            .dataDir());
  }
}
