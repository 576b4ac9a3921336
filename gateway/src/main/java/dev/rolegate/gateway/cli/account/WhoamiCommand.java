package dev.rolegate.gateway.cli.account;

import dev.rolegate.gateway.cli.client.AdminApiOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "whoami",
    description = "Show the account, tenant and groups of your key.",
    footer = "  rolegate whoami")
public final class WhoamiCommand implements Runnable {
  @Mixin final AdminApiOptions remote = new AdminApiOptions();

  @Override
  public void run() {
    remote.out.fields(remote.get("/v1/whoami"));
  }
}
