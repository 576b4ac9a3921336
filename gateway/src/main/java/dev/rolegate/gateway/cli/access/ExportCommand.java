package dev.rolegate.gateway.cli.access;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import dev.rolegate.gateway.support.text.YamlWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "export",
    description = "Print the tenant's access as a file for `apply`. Keys are left out.",
    footer = "  rolegate export > access.yaml")
public final class ExportCommand implements Runnable {
  @Mixin final AdminApiOptions remote = new AdminApiOptions();

  @Override
  public void run() {
    JsonNode file = remote.get("/v1/export");
    remote.out.show(file, () -> remote.out.text(YamlWriter.write(file)));
  }
}
