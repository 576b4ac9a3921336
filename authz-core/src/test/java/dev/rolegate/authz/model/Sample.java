package dev.rolegate.authz.model;

import dev.rolegate.authz.role.Role;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** A tenant to build small worlds in. */
public final class Sample {
  public static final Instant NOW = Instant.parse("2026-01-01T00:00:00Z");

  public final Draft draft;
  public final Founding founding;

  public Sample() {
    this(new Draft(new World()), Tenant.FIRST);
  }

  public Sample(Draft draft, String tenant) {
    this.draft = draft;
    this.founding = Founding.ofTenant(draft, tenant);
  }

  public Id tenantId() {
    return founding.tenant().id();
  }

  public Project project(String name) {
    return draft.put(new Project(Kind.PROJECT.newId(), tenantId(), name));
  }

  public Bucket bucket(Project project, String name, Rule... rules) {
    return draft.put(Bucket.in(project, name, NOW).withPolicy(new Policy(List.of(rules))));
  }

  public Group group(String name, Project project) {
    return draft.put(
        new Group(Kind.GROUP.newId(), tenantId(), project == null ? null : project.id(), name));
  }

  public Group groupWith(String name, Role role, Resource resource) {
    Group group = group(name, null);
    draft.put(Permit.of(group, role, resource));
    return group;
  }

  public User user(String name, Group... groups) {
    User user = draft.put(new User(Kind.USER.newId(), tenantId(), name, false));
    Stream.of(groups).forEach(group -> draft.put(Membership.of(group, user)));
    return user;
  }

  public AccessKey key(Account account, String accessKeyId, boolean active, Instant expiresAt) {
    Id projectId = founding.project().id();
    return draft.put(
        new AccessKey(
            Id.random("key"),
            accessKeyId,
            account.id(),
            projectId,
            "sealed",
            active,
            NOW,
            expiresAt));
  }

  public static Rule rule(String path, Role role, Group group) {
    return new Rule(List.of(new RulePath(path)), List.of(role), group == null ? null : group.id());
  }
}
