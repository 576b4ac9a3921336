package dev.rolegate.gateway.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.accessfile.Apply;
import dev.rolegate.gateway.accessfile.Export;
import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.text.Value;
import java.util.List;

/** Access as a file. */
record FileRoutes(Services services) {
  List<Route> routes() {
    return List.of(
        Route.post(
                "/v1/apply", "Apply an access file", Value.class, Apply.Outcome.class, this::apply)
            .taking("dry_run", "prune"),
        Route.get(
            "/v1/export",
            "Write the tenant as an access file",
            JsonNode.class,
            call ->
                new Export(call.actor(), services.buckets().stores().defaultStore().name())
                    .document()));
  }

  private Apply.Outcome apply(Call call, Value file) {
    Apply apply = new Apply(file, call.flag("prune"), services.keys(), services.buckets().stores());
    Buckets buckets = services.buckets();
    return call.flag("dry_run")
        ? buckets.rehearseCreating(call.requester(), apply)
        : buckets.changeCreating(call.requester(), false, apply);
  }
}
