package dev.rolegate.gateway.state;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.UserPath;
import dev.rolegate.authz.role.Role;
import java.io.UncheckedIOException;
import java.util.Set;

/** A policy as the JSON of its column. */
final class PolicyColumn {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final Set<String> FIELDS = Set.of("paths", "user_paths", "roles", "group_id");

  private PolicyColumn() {}

  static String write(Policy policy) {
    ArrayNode rules = JSON.createArrayNode();
    for (Rule rule : policy.rules()) {
      ObjectNode json = rules.addObject();
      rule.paths().stream().map(RulePath::text).forEach(json.putArray("paths")::add);
      rule.userPaths().forEach(path -> json.withArrayProperty("user_paths").add(path.text()));
      rule.roles().stream().map(Role::id).forEach(json.putArray("roles")::add);
      json.put("group_id", rule.groupId() == null ? null : rule.groupId().value());
    }
    return rules.toString();
  }

  static Policy read(String column) {
    if (column.equals("[]")) {
      return Policy.EMPTY;
    }
    try {
      JsonNode rules = JSON.readTree(column);
      if (!rules.isArray()) {
        throw new UnknownStateException("form of a policy", rules.getNodeType().name());
      }
      return new Policy(rules.valueStream().map(PolicyColumn::rule).toList());
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Role role(String id) {
    return Role.named(id).orElseThrow(() -> new UnknownStateException("role", id));
  }

  private static Rule rule(JsonNode json) {
    json.fieldNames()
        .forEachRemaining(
            field -> {
              if (!FIELDS.contains(field)) {
                throw new UnknownStateException("field of a rule", field);
              }
            });
    JsonNode groupId = json.required("group_id");
    return new Rule(
        json.required("paths").valueStream().map(path -> new RulePath(path.asText())).toList(),
        json.required("roles").valueStream().map(role -> role(role.asText())).toList(),
        groupId.isNull() ? null : new Id(groupId.asText()),
        json.path("user_paths").valueStream().map(path -> new UserPath(path.asText())).toList());
  }
}
