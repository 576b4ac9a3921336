package dev.rolegate.gateway.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.accessfile.Apply;
import dev.rolegate.gateway.accessfile.Export;
import dev.rolegate.gateway.accessfile.NamesakeCheck;
import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.text.Value;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Access as a file. */
record FileRoutes(Services services) {
  List<Route> routes() {
    return List.of(
        Route.post(
                "/v1/apply", "Apply an access file", Value.class, Apply.Outcome.class, this::apply)
            .taking("dry_run", "prune", "accept_namesakes"),
        Route.get(
            "/v1/export",
            "Write the tenant as an access file",
            JsonNode.class,
            call ->
                new Export(call.actor(), services.buckets().stores().defaultStore().name())
                    .document()));
  }

  private Apply.Outcome apply(Call call, Value file) {
    NamesakeCheck namesakes =
        new NamesakeCheck(
            services.names(),
            call.parameter("accept_namesakes").stream()
                .flatMap(names -> Stream.of(names.split(",", -1)))
                .collect(Collectors.toSet()));
    Buckets buckets = services.buckets();
    Apply apply = new Apply(file, call.flag("prune"), services.keys(), buckets.stores(), namesakes);
    if (call.flag("dry_run")) {
      return buckets.rehearseCreating(call.requester(), apply);
    }
    Actor actor = call.actor();
    Apply.Outcome outcome = buckets.changeCreating(call.requester(), false, apply);
    namesakes.remember(call.management(), actor, call.requester().origin());
    return outcome;
  }
}
