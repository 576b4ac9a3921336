package dev.rolegate.it.releases;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The routes and fields of an OpenAPI document, as lines of a {@link Surface}. */
final class ApiSurface {
  /** Ends the line of a request's field that may not be left out. */
  static final String REQUIRED = " is required";

  private final JsonNode document;
  private final List<String> lines = new ArrayList<>();

  private ApiSurface(JsonNode document) {
    this.document = document;
  }

  static List<String> of(JsonNode document) {
    ApiSurface api = new ApiSurface(document);
    document
        .get("paths")
        .forEachEntry(
            (path, methods) ->
                methods.forEachEntry(
                    (method, operation) ->
                        api.route(method.toUpperCase(Locale.ROOT) + " " + path, operation)));
    return api.lines;
  }

  private void route(String route, JsonNode operation) {
    lines.add("route " + route);
    operation
        .path("parameters")
        .forEach(each -> lines.add("parameter " + route + " " + each.get("name").asText()));
    body("request " + route, operation.path("requestBody"));
    operation
        .get("responses")
        .forEachEntry(
            (status, response) -> {
              // Every route has the same problem document.
              String place = status.equals("default") ? "problem" : route + " " + status;
              lines.add("response " + place);
              body("response " + place, response);
            });
  }

  private void body(String place, JsonNode holder) {
    holder.path("content").forEach(content -> schema(place + " $", content.get("schema")));
  }

  private void schema(String place, JsonNode schema) {
    if (schema.has("$ref")) {
      schema(place, document.at(schema.get("$ref").asText().substring(1)));
    } else if (schema.has("anyOf")) {
      schema(place, schema.get("anyOf").get(0));
    } else {
      lines.add(place + " " + schema.path("type").asText("any"));
      schema.path("properties").forEachEntry((name, field) -> schema(place + "." + name, field));
      List.of("items", "additionalProperties").stream()
          .filter(schema::has)
          .forEach(inner -> schema(place + "[]", schema.get(inner)));
      String promise = place.startsWith("request") ? REQUIRED : " is always there";
      schema.path("required").forEach(name -> lines.add(place + "." + name.asText() + promise));
    }
  }
}
