package dev.rolegate.gateway.cli.operator;

import dev.rolegate.gateway.cli.client.DataFolderOptions;
import dev.rolegate.gateway.config.Setting;
import dev.rolegate.gateway.config.Storage;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options by which a command opens the gateway's database itself. */
final class DatabaseOptions extends DataFolderOptions {
  @Option(
      names = "--database",
      paramLabel = "URL",
      description = "The gateway's jdbc:postgresql: URL. Default: SQLite in the data folder.",
      order = 103)
  @Nullable String database;

  Storage storage() {
    return Storage.from(sources(database == null ? Map.of() : Map.of(Setting.DATABASE, database)));
  }
}
