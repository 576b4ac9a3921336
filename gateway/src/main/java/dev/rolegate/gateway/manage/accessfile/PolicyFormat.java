package dev.rolegate.gateway.manage.accessfile;

import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.UserPath;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.NameLookup;
import dev.rolegate.gateway.support.text.DocumentValue;

/**
 * A policy as people write it: rules {@code {paths, roles, group}} or {@code {paths, roles,
 * anonymous: {}}}. A group's rule may have {@code user_paths} too.
 */
public final class PolicyFormat {
  private PolicyFormat() {}

  public static Policy read(DocumentValue rules, Actor actor) {
    return rules.blame(
        () ->
            new Policy(
                rules.items().stream().map(rule -> rule.blame(() -> rule(rule, actor))).toList()));
  }

  private static Rule rule(DocumentValue rule, Actor actor) {
    rule.allowOnly("paths", "user_paths", "roles", "group", "anonymous");
    DocumentValue group = rule.get("group");
    DocumentValue anonymous = rule.get("anonymous");
    // Only the exact form opens paths to everyone: not a blank, and not `anonymous: false`.
    if (!anonymous.isAbsent() && !anonymous.toJson().toString().equals("{}")) {
      throw anonymous.invalid(
          "write `anonymous: {}` to open these paths to everyone, or leave it out");
    }
    if (group.isAbsent() == anonymous.isAbsent()) {
      throw rule.invalid("a rule takes either `group: NAME` or `anonymous: {}`");
    }
    return new Rule(
        rule.get("paths").items().stream()
            .map(path -> path.blame(() -> new RulePath(path.text())))
            .toList(),
        rule.get("roles").items().stream()
            .map(role -> role.blame(() -> NameLookup.role(role.text())))
            .toList(),
        group.isAbsent()
            ? null
            : group.blame(() -> actor.named(Group.class, Kind.GROUP.qualify(group.text())).id()),
        rule.get("user_paths").items().stream()
            .map(path -> path.blame(() -> new UserPath(path.text())))
            .toList());
  }
}
