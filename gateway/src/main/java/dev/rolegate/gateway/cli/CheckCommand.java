package dev.rolegate.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "check",
    description = "Ask whether an account has a permission, and why. Exits with 1 if it does not.",
    footer = {
      "",
      "Example:",
      "  rolegate check --account service-account/ml/ingest \\",
      "    --permission storage.objects.upload --resource bucket/datasets --key a.csv"
    })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class CheckCommand implements Callable<Integer> {
  @Option(names = "--account", paramLabel = "ACCOUNT", description = "Default: your own.")
  @Nullable String account;

  @Option(
      names = "--permission",
      required = true,
      paramLabel = "PERMISSION",
      description = "Such as storage.objects.download.")
  String permission;

  @Option(
      names = "--resource",
      required = true,
      paramLabel = "RESOURCE",
      description = "Such as bucket/datasets.")
  String resource;

  @Option(
      names = "--key",
      paramLabel = "KEY",
      description = "An object's key. Default: the whole resource.")
  @Nullable String key;

  @Mixin Connection connection;
  @Mixin Output output;

  @Override
  public Integer call() {
    JsonNode answer =
        connection
            .client()
            .post(
                "/v1/check",
                AdminClient.object()
                    .put("account", account)
                    .put("permission", permission)
                    .put("resource", resource)
                    .put("key", key));
    boolean allowed = answer.path("allowed").asBoolean();
    output.show(
        answer,
        () -> output.line((allowed ? "allowed: " : "refused: ") + answer.path("reason").asText()));
    return allowed ? 0 : 1;
  }
}
