package dev.rolegate.gateway.cli.operator;

import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.jobs.maintenance.MasterKeyRotation;
import java.time.Clock;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "master-key",
    description = "Manage the master key, which encrypts every stored secret.",
    footer = "  rolegate master-key rotate")
public final class MasterKeyCommand {
  @Command(
      name = "rotate",
      description = {
        "Encrypt every secret with a new master key. Run it on the gateway's machine. Access keys"
            + " keep working.",
        "On SQLite, stop the gateway first. Replicas can keep running if each of them has the new"
            + " key in ROLEGATE_NEXT_MASTER_KEY."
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
                : "Now set ROLEGATE_MASTER_KEY to the new key.")
            + " Older backups still need the old one.");
  }
}
