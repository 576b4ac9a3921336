package dev.rolegate.gateway.cli.operator;

import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.jobs.maintenance.MasterKeyRotation;
import java.time.Clock;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "master-key",
    description = "The key that seals every secret.",
    footer = "  rolegate master-key rotate")
public final class MasterKeyCommand {
  @Command(
      name = "rotate",
      description = {
        "Seal every secret under a new master key, on the gateway's machine. Access keys keep"
            + " working.",
        "On SQLite, stop the gateway first. Replicas go on running, once each has"
            + " ROLEGATE_NEXT_MASTER_KEY."
      },
      footer = {
        "  rolegate master-key rotate",
        "  ROLEGATE_NEXT_MASTER_KEY_FILE=next.key rolegate master-key rotate"
      })
  void rotate(@Mixin DatabaseOptions offline, @Mixin Terminal out) {
    MasterKeyRotation.Rotated rotated = MasterKeyRotation.run(offline.storage(), Clock.systemUTC());
    out.say(
        JsonTrees.object("file", rotated.file()).put("keys", rotated.keys()),
        "Sealed "
            + rotated.keys()
            + " keys under the new master key. "
            + (rotated.file() != null
                ? "It is in " + rotated.file() + "."
                : "Make it ROLEGATE_MASTER_KEY now.")
            + " Older backups still need the old one.");
  }
}
