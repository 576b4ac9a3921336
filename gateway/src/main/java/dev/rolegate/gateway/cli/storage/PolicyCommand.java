package dev.rolegate.gateway.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.InputFile;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.YamlWriter;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "policy",
    description = "Show or set a bucket's policy, whose rules give roles on paths.",
    footer = "  rolegate bucket policy get datasets")
final class PolicyCommand {
  @Command(
      name = "get",
      description = "Print the rules with their version, ready to edit and set.",
      footer = "  rolegate bucket policy get datasets > policy.yaml")
  void get(@Parameters(paramLabel = "BUCKET") String bucket, @Mixin AdminApiOptions remote) {
    JsonNode policy = remote.get(BucketCommand.path(bucket) + "/policy");
    remote.out.show(policy, () -> remote.out.text(YamlWriter.write(policy)));
  }

  @Command(
      name = "set",
      description =
          "Replace the rules. If the file has a version and the policy has changed since, the"
              + " command fails.",
      footer = "  rolegate bucket policy set datasets -f policy.yaml")
  void set(
      @Parameters(paramLabel = "BUCKET") String bucket,
      @Option(
              names = {"-f", "--file"},
              required = true,
              paramLabel = "FILE",
              description =
                  "The output of `policy get`, or a list of rules. Use - for standard input.")
          Path file,
      @Mixin AdminApiOptions remote) {
    String path = BucketCommand.path(bucket) + "/policy";
    JsonNode policy =
        InputFile.read(file)
            .send(
                document -> {
                  JsonNode json = document.toJson();
                  // An empty file, such as a failed command leaves, must not remove every rule.
                  if (!json.isArray() && !json.has("rules")) {
                    throw document.invalid(
                        "a policy is a list of rules {paths, roles, group}, alone or under `rules`;"
                            + " write [] for none");
                  }
                  ObjectNode body =
                      json.isArray() ? JsonTrees.object("rules", json) : (ObjectNode) json;
                  try {
                    return body.has("version")
                        ? remote.client().call("PUT", path, Map.of(), body)
                        : remote.update(path, current -> body);
                  } catch (Problem problem) {
                    throw json.isArray() ? problem.within("/rules") : problem;
                  }
                });
    int rules = policy.path("rules").size();
    remote.out.say(
        policy,
        Kind.BUCKET.qualify(bucket) + " has " + rules + (rules == 1 ? " rule." : " rules."));
  }
}
