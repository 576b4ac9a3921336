package dev.rolegate.gateway.state.audit;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Decision;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The permit or rule that allowed an action.
 *
 * @param group null for a rule that applies to everyone
 */
public record DecidingGrant(
    Permission permission,
    @Nullable Id permit,
    @Nullable Integer rule,
    @Nullable String group,
    Role role,
    String resource) {
  /** Null unless the question is allowed. */
  public static @Nullable DecidingGrant of(Decider decider, Question question) {
    World world = decider.world();
    Function<Id, String> name = id -> ResourceNames.of(world, world.resource(id));
    Decision decision = decider.decide(question);
    if (decision instanceof Decision.ByPermit by) {
      return new DecidingGrant(
          question.permission(),
          by.permit().id(),
          null,
          name.apply(by.permit().groupId()),
          by.permit().role(),
          name.apply(by.permit().resourceId()));
    }
    if (decision instanceof Decision.ByRule by) {
      Id groupId = by.rule().groupId();
      return new DecidingGrant(
          question.permission(),
          null,
          by.number(),
          groupId == null ? null : name.apply(groupId),
          by.role(),
          name.apply(by.bucket().id()));
    }
    return null;
  }

  /** The same permit or rule, for another permission of its role. */
  public DecidingGrant giving(Permission other) {
    return new DecidingGrant(other, permit, rule, group, role, resource);
  }

  public ObjectNode toJson() {
    return JsonNodeFactory.instance
        .objectNode()
        .put("permission", permission.id())
        .put("permit", permit == null ? null : permit.value())
        .put("rule", rule)
        .put("group", group)
        .put("role", role.id())
        .put("resource", resource)
        .removeNulls();
  }
}
