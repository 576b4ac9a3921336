package dev.rolegate.gateway.cli.client;

import dev.rolegate.gateway.config.Setting;
import dev.rolegate.gateway.config.Sources;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options by which a command finds the gateway's data folder on this machine. */
public class DataFolderOptions {
  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "The gateway's data folder, which holds its state and admin.env.",
      order = 101)
  @Nullable String dataDir;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "The gateway's configuration file, used to find the data folder.",
      order = 102)
  @Nullable Path config;

  public Sources sources() {
    return sources(Map.of());
  }

  public Sources sources(Map<Setting, String> more) {
    Map<Setting, String> flags = new HashMap<>(more);
    if (dataDir != null) {
      flags.put(Setting.DATA_DIR, dataDir);
    }
    return new Sources(flags, System.getenv(), config);
  }

  public AdminEnv adminEnv() {
    return new AdminEnv(sources().dataDir());
  }

  /** From the environment, and failing that from {@code admin.env}. */
  public Optional<String> variable(String name) {
    return Optional.ofNullable(System.getenv(name))
        .filter(value -> !value.isBlank())
        .or(() -> Optional.ofNullable(adminEnv().read().get(name)));
  }
}
