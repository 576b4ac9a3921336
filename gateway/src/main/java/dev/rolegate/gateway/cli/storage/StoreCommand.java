package dev.rolegate.gateway.cli.storage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.cli.client.AdminApiOptions;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "store",
    description = "List and check the configured stores.",
    footer = "  rolegate store list")
public final class StoreCommand {
  @Command(
      name = "list",
      description = "List the stores, and whether each answers.",
      footer = "  rolegate store list")
  void list(@Mixin AdminApiOptions remote) {
    remote.out.table(remote.list("stores"), "name", "is_default", "answers");
  }

  @Command(
      name = "check",
      description =
          "Test a store's features in temporary buckets, and show what the gateway does about each"
              + " missing one. Only operators may do this. Exits with 1 if something failed.",
      footer = {"  rolegate store check", "  rolegate store check ceph -o json"})
  int check(
      @Parameters(
              paramLabel = "STORE",
              arity = "0..1",
              description = "The store to test. Default: the default store.")
          @Nullable String store,
      @Mixin AdminApiOptions remote) {
    JsonNode answer =
        remote.post(
            AdminApiOptions.path("stores", store == null ? defaultStore(remote) : store)
                + "/check");
    remote.out.show(
        answer,
        () -> remote.out.table(answer.path("findings"), "feature", "support", "found", "gateway"));
    return answer.path("passed").asBoolean() ? 0 : 1;
  }

  private static String defaultStore(AdminApiOptions remote) {
    return remote
        .list("stores")
        .valueStream()
        .filter(store -> store.path("is_default").asBoolean())
        .findFirst()
        .orElseThrow()
        .path("name")
        .asText();
  }
}
