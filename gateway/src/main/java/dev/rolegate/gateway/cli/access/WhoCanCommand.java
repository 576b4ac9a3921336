package dev.rolegate.gateway.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.Terminal;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "who-can",
    description = "List the permits and rules that give access to a bucket or an object.",
    footer = "  rolegate who-can bucket/datasets --key team-a/report.csv")
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class WhoCanCommand implements Runnable {
  @Parameters(paramLabel = "BUCKET", description = "The bucket, such as bucket/datasets.")
  String bucket;

  @Option(
      names = "--key",
      paramLabel = "KEY",
      description = "List only those that give access to this object.")
  @Nullable String key;

  @Mixin final AdminApiOptions remote = new AdminApiOptions();

  @Override
  public void run() {
    ArrayNode ways = remote.list("who-can", "bucket", bucket, "key", key);
    remote.out.show(
        ways,
        () -> {
          remote.out.table(
              inWords(withUserPaths(ways)),
              "group",
              "can",
              "paths",
              "roles",
              "resource",
              "members");
          printNotes(ways, "ways_in", "Other ways to act as these members:", remote.out);
          printNotes(ways, "boundaries", "Boundaries:", remote.out);
        });
  }

  /** For a table about a whole group, which has one column for both kinds of path. */
  static ArrayNode withUserPaths(ArrayNode ways) {
    ArrayNode rows = ways.deepCopy();
    rows.forEach(
        way ->
            way.path("user_paths")
                .forEach(
                    path -> ((ArrayNode) way.path("paths")).add("each user's " + path.asText())));
    return rows;
  }

  static void printNotes(ArrayNode ways, String field, String heading, Terminal out) {
    List<String> notes =
        ways.valueStream()
            .flatMap(way -> way.path(field).valueStream())
            .map(JsonNode::asText)
            .distinct()
            .toList();
    if (!notes.isEmpty()) {
      out.line("");
      out.line(heading);
      notes.forEach(note -> out.line("  " + note));
    }
  }

  /** Replaces nulls with their meaning, because a table would show them as blanks. */
  static ArrayNode inWords(ArrayNode ways) {
    ArrayNode rows = ways.deepCopy();
    for (JsonNode way : rows) {
      ObjectNode row = (ObjectNode) way;
      if (way.path("paths").isNull()) {
        row.put("paths", way.path("source").asText().startsWith("rule") ? "(hidden)" : "*");
      }
      if (way.path("members").isNull()) {
        row.put("members", way.path("group").isNull() ? "(no key needed)" : "(hidden)");
      }
      if (way.path("group").isNull()) {
        row.put("group", "everyone");
      }
    }
    return rows;
  }
}
