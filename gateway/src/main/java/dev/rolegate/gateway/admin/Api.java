package dev.rolegate.gateway.admin;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.rolegate.gateway.accessfile.Apply;
import dev.rolegate.gateway.manage.AccessCheck;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Buckets;
import dev.rolegate.gateway.manage.Catalogue;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.text.Value;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The signed routes. */
public record Api(Management management, AccessKeys keys, Buckets buckets) {
  private static final ObjectMapper JSON = new ObjectMapper();

  List<Route> routes() {
    return List.of(
        new Route(HttpMethod.POST, "/v1/apply", List.of("dry_run", "prune"), this::apply),
        new Route(HttpMethod.POST, "/v1/access-keys", List.of(), this::createKey),
        new Route(HttpMethod.DELETE, "/v1/access-keys/:id", List.of(), this::deleteKey),
        new Route(HttpMethod.POST, "/v1/check", List.of(), this::check),
        new Route(HttpMethod.POST, "/v1/adopt", List.of(), this::adopt));
  }

  private JsonNode apply(Call call) {
    Apply apply = new Apply(call.body(), call.flag("prune"), keys);
    return JSON.valueToTree(
        call.flag("dry_run")
            ? buckets.rehearseCreating(call.caller(), apply)
            : buckets.changeCreating(call.caller(), false, apply));
  }

  private JsonNode createKey(Call call) {
    Value body = call.body().allowOnly("account", "project");
    AccessKeys.Issued issued =
        management.change(
            call.caller(),
            (draft, actor) ->
                keys.create(
                    draft, actor, body.get("account").text(), body.get("project").optionalText()));
    return JSON.createObjectNode()
        .put("id", issued.key().id().value())
        .put("access_key_id", issued.credentials().accessKeyId())
        .put("secret_access_key", issued.credentials().secret().reveal())
        .put("account", issued.account());
  }

  private @Nullable JsonNode deleteKey(Call call) {
    management.change(call.caller(), (draft, actor) -> keys.delete(draft, actor, call.path("id")));
    return null;
  }

  private JsonNode check(Call call) {
    Value body = call.body().allowOnly("account", "permission", "resource", "key");
    AccessCheck check =
        AccessCheck.of(
            management.actor(call.caller()),
            body.get("account").optionalText(),
            Catalogue.permission(body.get("permission").text()),
            body.get("resource").text(),
            body.get("key").optionalText());
    return JSON.createObjectNode()
        .put("allowed", check.allowed())
        .put("reason", check.reason())
        .put("account", check.account())
        .put("permission", check.permission().id())
        .put("resource", check.resource());
  }

  private JsonNode adopt(Call call) {
    Value body = call.body().allowOnly("names", "all", "project");
    List<String> names = body.get("names").items().stream().map(Value::text).toList();
    if (names.isEmpty() != body.get("all").isTrue()) {
      throw Problem.invalid("give either names or all");
    }
    return JSON.valueToTree(
        buckets.adopt(call.caller(), names, body.get("project").optionalText()));
  }
}
