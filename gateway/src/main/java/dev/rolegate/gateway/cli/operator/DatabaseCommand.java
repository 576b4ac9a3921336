package dev.rolegate.gateway.cli.operator;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.cli.client.DataFolderOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.config.Setting;
import dev.rolegate.gateway.config.Storage;
import dev.rolegate.gateway.jobs.maintenance.Backups;
import dev.rolegate.gateway.state.datadir.DataFolder;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "database",
    description = "Back up, restore or move the database. Run it on the gateway's machine.",
    footer = "  rolegate database backup rolegate.backup")
public final class DatabaseCommand {
  @Command(
      name = "backup",
      description =
          "Back up the database to a new file. Gateways can keep running. The backup contains"
              + " neither objects nor the master key.",
      footer = "  rolegate database backup rolegate.backup")
  void backup(
      @Parameters(paramLabel = "FILE") Path file,
      @Mixin DatabaseOptions offline,
      @Mixin Terminal out) {
    Backups.backUp(offline.storage(), file, Instant.now());
    out.say(
        JsonTrees.object("file", file),
        "Wrote " + file + ". You need the current master key to use this backup.");
  }

  @Command(
      name = "restore",
      description = "Restore a backup into an empty database.",
      footer = "  rolegate database restore rolegate.backup --data-dir /var/lib/rolegate")
  void restore(
      @Parameters(paramLabel = "FILE") Path file,
      @Mixin DatabaseOptions offline,
      @Mixin Terminal out) {
    int held = Backups.restore(offline.storage(), file, Instant.now());
    out.say(
        JsonTrees.object("file", file).put("purges_on_hold", held),
        "Restored "
            + file
            + ". Start the gateway with the master key that was in use at the backup. Then repeat"
            + " every revocation and bucket swap that was made since.");
    if (held > 0) {
      out.note(
          "The purge of "
              + held
              + " deleted buckets is on hold until you purge them again: see `rolegate bucket"
              + " list`.");
    }
  }

  @Command(
      name = "move",
      description = "Move a stopped gateway's SQLite state into an empty PostgreSQL database.",
      footer = "  rolegate database move --to jdbc:postgresql://db/rolegate?user=rolegate")
  void move(
      @Option(
              names = "--to",
              paramLabel = "URL",
              required = true,
              description =
                  "The jdbc:postgresql: URL of the new database. Put its password in"
                      + " ROLEGATE_DATABASE_PASSWORD.")
          String url,
      @Mixin DataFolderOptions local,
      @Mixin Terminal out) {
    Storage storage = Storage.from(local.sources(Map.of(Setting.DATABASE, url)));
    Path old = Backups.move(new DataFolder(storage.dataDir()), requireNonNull(storage.postgres()));
    out.say(
        JsonTrees.object("database", storage.postgres(), "old_file", old),
        "The state is in "
            + storage.postgres()
            + ". Start each gateway with --database and the same master key. The old file is "
            + old
            + ".");
  }
}
