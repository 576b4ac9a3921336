package dev.rolegate.authz.decision;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;

/** Puts a decision into one sentence. */
public final class Explanation {
  private Explanation() {}

  public static String of(World world, Question question, Decision decision) {
    Account account = question.account();
    String who = account == null ? "an anonymous caller" : ResourceNames.of(world, account);
    if (decision instanceof Decision.ByPermit allowed) {
      Permit permit = allowed.permit();
      return "%s is in %s, which has %s on %s"
          .formatted(
              who, name(world, permit.groupId()), permit.role(), name(world, permit.resourceId()));
    }
    if (decision instanceof Decision.ByRule allowed) {
      Id groupId = allowed.rule().groupId();
      String whom =
          groupId == null ? "everyone has" : who + " is in " + name(world, groupId) + ", which has";
      return "%s %s on \"%s\" by rule %d of bucket/%s"
          .formatted(
              whom, allowed.role(), allowed.path(), allowed.number(), allowed.bucket().name());
    }
    if (decision == Decision.Refused.BLOCKED) {
      return who + " is blocked";
    }
    String resource = ResourceNames.of(world, question.resource());
    if (decision == Decision.Refused.DELETED) {
      return resource + " is deleted";
    }
    return lacks(who, question.permission(), resource + question.keys().inWords());
  }

  /** Says what is missing where, and the smallest role that has it. */
  public static String lacks(String who, Permission permission, String where) {
    return "%s lacks %s on %s; the smallest role that has it is %s"
        .formatted(who, permission, where, Role.smallestWith(permission));
  }

  private static String name(World world, Id resourceId) {
    return ResourceNames.of(world, world.resource(resourceId));
  }
}
