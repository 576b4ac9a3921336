package dev.rolegate.gateway.cli.account;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.support.problem.Problem;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "provider",
    description = "Show and check the identity providers of the configuration file.",
    footer = "  rolegate provider check company")
public final class ProviderCommand {
  @Command(
      name = "list",
      description = "List the identity providers.",
      footer = "  rolegate provider list")
  void list(@Mixin AdminApiOptions remote) {
    remote.out.table(remote.list("providers"), "name", "issuer", "signs_in");
  }

  @Command(
      name = "check",
      description =
          "Have the gateway try a provider's settings, and print the redirect URI to register. Only"
              + " operators may do this.",
      footer = "  rolegate provider check company --console-url https://rolegate.example.com")
  void check(
      @Parameters(paramLabel = "NAME") String name,
      @Option(
              names = "--console-url",
              paramLabel = "URL",
              description = "The address at which people open the console. Default: ROLEGATE_URL.")
          @Nullable String console,
      @Mixin AdminApiOptions remote) {
    JsonNode report =
        remote.post(
            AdminApiOptions.path("providers", name) + "/check",
            "console_url",
            requireNonNullElse(console, remote.client().url()));
    remote.out.show(
        report,
        () -> {
          report
              .path("findings")
              .forEach(
                  finding ->
                      remote.out.line(
                          (finding.path("ok").asBoolean() ? "ok     " : "WRONG  ")
                              + finding.path("check").asText()
                              + ": "
                              + finding.path("detail").asText()));
          remote.out.line(
              report.hasNonNull("redirect_uri")
                  ? "The redirect URI to register is " + report.path("redirect_uri").asText()
                  : "It has no client_id, so it signs no people in.");
        });
    if (!report.path("ok").asBoolean()) {
      throw new Problem(Problem.Type.FAILED, "the provider " + name + " is not ready");
    }
  }
}
