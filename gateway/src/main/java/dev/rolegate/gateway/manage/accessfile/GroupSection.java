package dev.rolegate.gateway.manage.accessfile;

import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.GroupActions;
import dev.rolegate.gateway.manage.NameLookup;
import dev.rolegate.gateway.manage.PermitActions;
import dev.rolegate.gateway.manage.people.ProviderActions;
import dev.rolegate.gateway.support.text.DocumentValue;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The section {@code groups}. */
record GroupSection(Draft draft, Actor actor, NamedEntities mentions, ProviderActions providers) {
  /**
   * Creates the group if it is missing. Giving an existing group a permit requires no permission on
   * the group.
   */
  Group group(String name, DocumentValue entry) {
    entry.allowOnly("project", "members", "permits", "provider_groups");
    DocumentValue project = entry.get("project");
    Group existing = actor.world().group(actor.tenant().id(), name).orElse(null);
    if (existing == null) {
      return mentions.add(GroupActions.create(draft, actor, name, project.optionalText()));
    }
    if (!project.isAbsent()
        && !project
            .blame(() -> actor.view(Project.class, Kind.PROJECT, project.text()))
            .id()
            .equals(existing.projectId())) {
      throw project.invalid(
          "group/"
              + name
              + " exists outside that project, and a group cannot move: choose another name");
    }
    return mentions.add(existing);
  }

  Group grants(String name, DocumentValue entry) {
    Group group = actor.named(Group.class, "group/" + name);
    entry
        .get("members")
        .items()
        .forEach(member -> member.blame(() -> mentions.add(member(group, member))));
    entry
        .get("permits")
        .items()
        .forEach(permit -> permit.blame(() -> mentions.add(permit(group, permit))));
    if (entry.has("provider_groups")) {
      providerGroups(group, entry.get("provider_groups"));
    }
    return group;
  }

  /** The list replaces the group's mappings. */
  private void providerGroups(Group group, DocumentValue list) {
    if (list.isAbsent()) {
      throw list.invalid("\"provider_groups\" is empty: write [] to remove every mapping");
    }
    actor.require(Permission.IAM_GROUPS_VIEW, group);
    Map<List<String>, DocumentValue> wanted = new LinkedHashMap<>();
    for (DocumentValue item : list.items()) {
      wanted.put(
          List.of(
              item.allowOnly("provider", "group").get("provider").text(), item.get("group").text()),
          item);
    }
    for (ProviderGroup old : List.copyOf(actor.world().providerGroupsOf(group.id()))) {
      if (wanted.remove(List.of(old.provider(), old.name())) == null) {
        ProviderActions.unmap(draft, actor, old.id().value());
      } else {
        mentions.add(old);
      }
    }
    wanted.forEach(
        (names, item) ->
            item.blame(
                () ->
                    mentions.add(
                        providers.map(
                            draft, actor, group.id().value(), names.get(0), names.get(1)))));
  }

  /** A bare name keeps the membership's expiry, so that an old file cannot remove it. */
  private Membership member(Group group, DocumentValue entry) {
    actor.require(Permission.IAM_GROUPS_VIEW, group);
    String name =
        entry.isText()
            ? entry.text()
            : entry.allowOnly("account", "expires_at").get("account").text();
    boolean stated = !entry.isText() && !entry.get("expires_at").isAbsent();
    Instant expiresAt = stated ? entry.get("expires_at").optionalInstant().orElse(null) : null;
    Membership membership =
        actor
            .find(name)
            .flatMap(account -> actor.world().membership(group.id(), account.id()))
            .orElseGet(
                () ->
                    GroupActions.addMember(draft, actor, "group/" + group.name(), name, expiresAt));
    mentions.add(membership.accountId());
    return stated && !Objects.equals(expiresAt, membership.expiresAt())
        ? GroupActions.setExpiry(draft, actor, membership, expiresAt)
        : membership;
  }

  private Permit permit(Group group, DocumentValue entry) {
    entry.allowOnly("role", "resource");
    Role role = entry.get("role").blame(() -> NameLookup.role(entry.get("role").text()));
    DocumentValue name = entry.get("resource");
    Resource resource =
        name.blame(() -> actor.resolve(Resource.class, name.text(), Permission.IAM_PERMITS_VIEW));
    mentions.add(resource.id());
    return actor
        .world()
        .permit(group.id(), role, resource.id())
        .orElseGet(
            () -> PermitActions.create(draft, actor, "group/" + group.name(), role, name.text()));
  }
}
