package dev.rolegate.gateway.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "whoami",
    description = "Show the account, tenant and groups of your key.",
    footer = "  rolegate whoami")
final class WhoamiCommand implements Runnable {
  @Mixin final Remote remote = new Remote();

  @Override
  public void run() {
    remote.out.fields(remote.get("/v1/whoami"));
  }
}
