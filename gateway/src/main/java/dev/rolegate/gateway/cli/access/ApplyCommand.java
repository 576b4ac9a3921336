package dev.rolegate.gateway.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.InputFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "apply",
    description = "Apply an access file. Either all of its changes are made, or none.",
    footer = {
      "  rolegate apply -f access.yaml --dry-run",
      "  rolegate apply -f access.yaml --prune"
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
public final class ApplyCommand implements Runnable {
  private static final Map<String, String> SIGNS =
      Map.of("create", "+", "update", "~", "delete", "-");

  @Option(
      names = {"-f", "--file"},
      required = true,
      paramLabel = "FILE",
      description = "The access file, in YAML or JSON. Use - for standard input.")
  Path file;

  @Option(names = "--dry-run", description = "Show the changes without making them.")
  boolean dryRun;

  @Option(
      names = "--prune",
      description =
          "Also remove the members, permits, groups and accounts that the file does not name.")
  boolean prune;

  @Option(
      names = "--accept-namesakes",
      paramLabel = "NAME",
      split = ",",
      description =
          "Apply the file to these reused names too. By default, apply refuses when an account,"
              + " bucket or project has a name that was reused by someone who could not have"
              + " granted the access in the file.")
  List<String> namesakes = new ArrayList<>();

  @Mixin final AdminApiOptions remote = new AdminApiOptions();

  @Override
  public void run() {
    Map<String, String> parameters =
        new HashMap<>(
            Map.of("dry_run", Boolean.toString(dryRun), "prune", Boolean.toString(prune)));
    if (!namesakes.isEmpty()) {
      parameters.put("accept_namesakes", String.join(",", namesakes));
    }
    JsonNode answer =
        InputFile.read(file)
            .send(
                document -> {
                  JsonNode body = AccessFileSecrets.resolve(document, file);
                  return remote.client().call("POST", "/v1/apply", parameters, body);
                });
    remote.out.show(answer, () -> print(answer.path("changes")));
  }

  private void print(JsonNode changes) {
    for (JsonNode change : changes) {
      String kind = change.path("kind").asText();
      String name = change.path("name").asText();
      remote.out.line(
          SIGNS.get(change.path("action").asText())
              + " "
              + (name.startsWith(kind + "/") ? name : kind + " " + name));
      change.path("details").forEach(detail -> remote.out.line("    " + detail.asText()));
    }
    String count = changes.size() + (changes.size() == 1 ? " change" : " changes");
    remote.out.line(
        changes.isEmpty()
            ? "No changes."
            : count + (dryRun ? " to make. This was a dry run." : " made."));
  }
}
