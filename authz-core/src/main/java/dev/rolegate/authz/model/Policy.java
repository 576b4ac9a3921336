package dev.rolegate.authz.model;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A bucket's rules, indexed by whom they serve. */
public final class Policy {
  public static final int MAX_RULES = 1000;
  public static final Policy EMPTY = new Policy(List.of());

  private final List<Rule> rules;
  private final List<Rule> anonymous;
  private final Map<Id, List<Rule>> byGroup;

  public Policy(List<Rule> rules) {
    if (rules.size() > MAX_RULES) {
      throw new ModelException(
          "a policy takes at most %d rules, not %d".formatted(MAX_RULES, rules.size()));
    }
    this.rules = List.copyOf(rules);
    this.anonymous = rules.stream().filter(Rule::isAnonymous).toList();
    this.byGroup =
        rules.stream()
            .filter(rule -> !rule.isAnonymous())
            .collect(
                Collectors.groupingBy(
                    rule -> requireNonNull(rule.groupId()), Collectors.toUnmodifiableList()));
  }

  public List<Rule> rules() {
    return rules;
  }

  public List<Rule> anonymousRules() {
    return anonymous;
  }

  public List<Rule> rulesFor(Id groupId) {
    return byGroup.getOrDefault(groupId, List.of());
  }

  public Set<Id> groupIds() {
    return Collections.unmodifiableSet(byGroup.keySet());
  }

  Policy without(Id groupId) {
    return new Policy(rules.stream().filter(rule -> !groupId.equals(rule.groupId())).toList());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Policy policy && rules.equals(policy.rules);
  }

  @Override
  public int hashCode() {
    return rules.hashCode();
  }

  @Override
  public String toString() {
    return rules.toString();
  }
}
