package dev.rolegate.gateway.cli.account;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "console",
    description =
        "Print a link that signs you in to the web console. It works once, within 5 minutes.",
    footer = "  rolegate console")
public final class ConsoleCommand implements Runnable {
  @Mixin final AdminApiOptions remote = new AdminApiOptions();

  @Override
  public void run() {
    JsonNode link = remote.post("/v1/console-links");
    // After the #, which a browser sends to no server and so to no log.
    String url =
        remote.client().url().replaceFirst("/$", "") + "/#link=" + link.path("token").asText();
    remote.out.say(JsonTrees.object("url", url, "expires_at", link.path("expires_at")), url);
  }
}
