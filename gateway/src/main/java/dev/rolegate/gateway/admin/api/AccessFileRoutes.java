package dev.rolegate.gateway.admin.api;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.accessfile.AccessFileApply;
import dev.rolegate.gateway.manage.accessfile.AccessFileExport;
import dev.rolegate.gateway.manage.accessfile.ReusedNameCheck;
import dev.rolegate.gateway.manage.bucket.BucketProvisioning;
import dev.rolegate.gateway.support.text.DocumentValue;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Access as a file. */
record AccessFileRoutes(ApiServices services) {
  List<ApiRoute> routes() {
    return List.of(
        ApiRoute.post(
                "/v1/apply",
                "Apply an access file",
                DocumentValue.class,
                AccessFileApply.Outcome.class,
                this::apply)
            .taking("dry_run", "prune", "accept_namesakes"),
        ApiRoute.get(
            "/v1/export",
            "Write the tenant as an access file",
            JsonNode.class,
            call ->
                new AccessFileExport(
                        call.actor(), services.buckets().stores().defaultStore().name())
                    .document()));
  }

  private AccessFileApply.Outcome apply(ApiCall call, DocumentValue file) {
    ReusedNameCheck namesakes =
        new ReusedNameCheck(
            services.names(),
            call.parameter("accept_namesakes").stream()
                .flatMap(names -> Stream.of(names.split(",", -1)))
                .collect(Collectors.toSet()));
    BucketProvisioning buckets = services.buckets();
    AccessFileApply apply =
        new AccessFileApply(
            file,
            call.flag("prune"),
            services.keys(),
            services.trusts(),
            services.people().providers(),
            buckets.stores(),
            namesakes);
    if (call.flag("dry_run")) {
      return buckets.rehearseCreating(call.requester(), apply);
    }
    Actor actor = call.actor();
    AccessFileApply.Outcome outcome = buckets.changeCreating(call.requester(), false, apply);
    namesakes.remember(call.management(), actor, call.requester().origin());
    return outcome;
  }
}
