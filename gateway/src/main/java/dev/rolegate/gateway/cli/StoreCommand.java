package dev.rolegate.gateway.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "store",
    description = "The stores that the configuration names.",
    footer = "  rolegate store list")
final class StoreCommand {
  @Command(
      name = "list",
      description = "List the stores, and whether each answers.",
      footer = "  rolegate store list")
  void list(@Mixin Remote remote) {
    remote.out.table(remote.list("stores"), "name", "is_default", "answers");
  }
}
