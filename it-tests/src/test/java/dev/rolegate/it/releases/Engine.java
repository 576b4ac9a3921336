package dev.rolegate.it.releases;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sql;
import dev.rolegate.it.support.Unchecked;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A kind of database, and how a state in it is saved and loaded. */
enum Engine {
  SQLITE,
  POSTGRES;

  /** A data folder, and the JDBC URL of its database. */
  record State(Engine engine, Path dataDir, String url) {
    Gateway.Builder gateway() {
      Gateway.Builder builder =
          Gateway.builder().dataDir(dataDir).with("--audit-retention", "99999d");
      return engine == POSTGRES ? builder.with("--database", url) : builder;
    }

    List<String> emptyTables() {
      List<String> tables =
          Sql.column(
              url,
              engine == POSTGRES
                  ? "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"
                  // Only replicas write to these three.
                  : "SELECT name FROM sqlite_master WHERE type = 'table'"
                      + " AND name NOT IN ('leases', 'replicas', 'freed_locations')");
      return tables.stream()
          .filter(table -> Sql.column(url, "SELECT 1 FROM " + table).isEmpty())
          .toList();
    }

    /** No gateway may be running. */
    void save(Release release) {
      if (engine == POSTGRES) {
        String dump =
            run("pg_dump", "--inserts", "--no-owner", "--no-privileges", url.replace("jdbc:", ""));
        // Without comments and psql's own commands, so that JDBC can load it.
        String statements =
            dump.lines()
                .filter(line -> !line.matches("|--.*|\\\\.*"))
                .collect(Collectors.joining("\n", "", "\n"));
        Unchecked.run(() -> Files.writeString(engine.file(release, ".sql"), statements));
      } else {
        Sql.run(url, "PRAGMA wal_checkpoint(TRUNCATE)");
      }
      tar("-cz", engine.file(release, ".tar.gz"), dataDir, "--owner=0", "--group=0", ".");
    }
  }

  State empty(Postgres postgres) {
    Path dataDir = Scratch.folder();
    return new State(
        this,
        dataDir,
        this == POSTGRES
            ? postgres.newDatabase()
            : "jdbc:sqlite:" + dataDir.resolve("rolegate.db"));
  }

  State load(Release release, Postgres postgres) {
    State state = empty(postgres);
    tar("-xz", file(release, ".tar.gz"), state.dataDir(), "--no-same-owner", "--warning=none");
    if (this == POSTGRES) {
      Sql.run(state.url(), Unchecked.get(() -> Files.readString(file(release, ".sql"))));
    }
    return state;
  }

  Path file(Release release, String ending) {
    return release.file(name().toLowerCase(Locale.ROOT) + ending);
  }

  /** The embedded store keeps metadata in extended attributes, which Git would lose. */
  private static void tar(String mode, Path archive, Path folder, String... more) {
    run(
        Stream.concat(
                Stream.of(
                    "tar",
                    mode,
                    "--xattrs",
                    "--xattrs-include=user.*",
                    "-f" + archive,
                    "-C" + folder),
                Stream.of(more))
            .toArray(String[]::new));
  }

  private static String run(String... command) {
    return Program.start(List.of(command), Map.of()).finish().ok();
  }
}
