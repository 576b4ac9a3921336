package dev.rolegate.gateway.cli.operator;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.cli.terminal.JsonTrees;
import dev.rolegate.gateway.cli.terminal.Terminal;
import dev.rolegate.gateway.jobs.maintenance.AdminKeyRecovery;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.s3.signature.Credentials;
import java.nio.file.Files;
import java.time.Clock;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "recover",
    description =
        "Create a new admin key when yours is lost. Run it on the gateway's machine: it needs the"
            + " database and the master key.",
    footer = {"  rolegate recover", "  rolegate recover --tenant acme"})
public final class RecoverCommand implements Callable<Integer> {
  @Option(
      names = "--tenant",
      paramLabel = "TENANT",
      description =
          "The tenant to recover. Default: the tenant named default, whose new key is also written"
              + " to admin.env.")
  String tenant = Tenant.FIRST;

  @Mixin final DatabaseOptions local = new DatabaseOptions();
  @Mixin final Terminal out = new Terminal();

  @Override
  public Integer call() throws InterruptedException {
    Credentials key = AdminKeyRecovery.run(local.storage(), tenant, Clock.systemUTC());
    out.show(
        JsonTrees.object(
            "access_key_id", key.accessKeyId(), "secret_access_key", key.secret().reveal()),
        () -> out.text(AdminEnv.exports(AdminEnv.variablesOf(key))));
    if (tenant.equals(Tenant.FIRST) && Files.isDirectory(local.adminEnv().dataDir())) {
      local.adminEnv().update(AdminEnv.variablesOf(key));
      out.note(local.adminEnv().file() + " now has this key.");
    }
    out.note("Older keys still work: see `rolegate key list`, and delete any that are lost.");
    return 0;
  }
}
