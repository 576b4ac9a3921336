package dev.rolegate.gateway.support.text;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Boundary;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Role;

/** Writes a policy in the form of the access file. */
public final class PolicyJson {
  private PolicyJson() {}

  public static ArrayNode of(Policy policy, World world) {
    ArrayNode rules = JsonNodeFactory.instance.arrayNode();
    for (Rule rule : policy.rules()) {
      ObjectNode json = rules.addObject();
      rule.paths().forEach(path -> json.withArrayProperty("paths").add(path.text()));
      rule.userPaths().forEach(path -> json.withArrayProperty("user_paths").add(path.text()));
      rule.roles().stream().map(Role::id).forEach(json.putArray("roles")::add);
      if (rule.groupId() == null) {
        json.putObject("anonymous");
      } else {
        json.put("group", world.get(Group.class, rule.groupId()).name());
      }
    }
    return rules;
  }

  /** A boundary's document, which was valid JSON when it was stored. */
  public static JsonNode of(Boundary boundary) {
    return DocumentParser.parse(boundary.document()).toJson();
  }
}
