package dev.rolegate.gateway.cli.account;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "tenant",
    description = "Manage tenants. Tenants share nothing with each other.",
    footer = "  rolegate tenant list")
public final class TenantCommand {
  @Command(
      name = "list",
      description = "List tenants. An operator sees all of them.",
      footer = "  rolegate tenant list")
  void list(@Mixin AdminApiOptions remote) {
    remote.out.table(remote.list("tenants"), "name", "id");
  }

  @Command(
      name = "create",
      description =
          "Create a tenant, and show its first admin's key once. Only operators may do this.",
      footer = "  rolegate tenant create acme --format env > acme.env")
  void create(
      @Parameters(paramLabel = "NAME") String name,
      @Mixin KeyFormat format,
      @Mixin AdminApiOptions remote) {
    JsonNode tenant = remote.post("/v1/tenants", "name", name);
    remote.out.show(tenant, () -> format.print(tenant.path("admin_key"), remote));
  }
}
