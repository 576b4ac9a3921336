package dev.rolegate.gateway.cli;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.text.Yaml;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "export",
    description = "Print the tenant as an access file, without keys.",
    footer = "  rolegate export > access.yaml")
final class ExportCommand implements Runnable {
  @Mixin final Remote remote = new Remote();

  @Override
  public void run() {
    JsonNode file = remote.get("/v1/export");
    remote.out.show(file, () -> remote.out.text(Yaml.write(file)));
  }
}
