package dev.rolegate.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.problem.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "bucket", description = "Buckets.", subcommands = BucketCommand.Adopt.class)
final class BucketCommand {
  @Command(
      name = "adopt",
      description = "Take in buckets that are already in the store. For operators.",
      footer = {
        "",
        "Examples:",
        "  rolegate bucket adopt datasets logs --project ml",
        "  rolegate bucket adopt --all"
      })
  @SuppressWarnings("NullAway.Init") // picocli fills the fields.
  static final class Adopt implements Callable<Integer> {
    @Parameters(paramLabel = "NAME", description = "The buckets' names in the store.")
    List<String> names = new ArrayList<>();

    @Option(names = "--all", description = "Every bucket of the store that is not here yet.")
    boolean all;

    @Option(
        names = "--project",
        paramLabel = "PROJECT",
        description = "Default: your key's project.")
    @Nullable String project;

    @Mixin Connection connection;
    @Mixin Output output;

    @Override
    public Integer call() {
      if (names.isEmpty() != all) {
        throw Problem.invalid("name the buckets to adopt, or pass --all");
      }
      ObjectNode body = AdminClient.object().put("all", all).put("project", project);
      names.forEach(body.putArray("names")::add);
      JsonNode answer = connection.client().post("/v1/adopt", body);
      output.show(
          answer,
          () -> {
            answer.path("adopted").forEach(name -> output.line("Adopted " + name.asText() + "."));
            answer
                .path("skipped")
                .properties()
                .forEach(
                    skip ->
                        output.line(
                            "Skipped " + skip.getKey() + ": " + skip.getValue().asText() + "."));
            if (answer.path("adopted").isEmpty() && answer.path("skipped").isEmpty()) {
              output.line("The store has no buckets.");
            }
          });
      return 0;
    }
  }
}
