package dev.rolegate.gateway.accessfile;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Catalogue;
import dev.rolegate.gateway.text.Value;
import java.util.List;
import java.util.Optional;

/** The section {@code groups}. */
record GroupSection(Draft draft, Actor actor, Mentions mentions) {
  /** Creates the group if need be. To receive a permit, an existing one need only be named. */
  Group group(String name, Value entry) {
    entry.allowOnly("project", "members", "permits");
    Value projectName = entry.get("project");
    Optional<Project> project =
        projectName.blame(
            () ->
                projectName
                    .optionalText()
                    .map(
                        text ->
                            actor.resolve(
                                Project.class,
                                Kind.PROJECT.qualify(text),
                                Permission.IAM_GROUPS_VIEW)));
    Id projectId = project.map(Project::id).orElse(null);
    Group existing = actor.world().group(actor.tenant().id(), name).orElse(null);
    if (existing == null) {
      actor.require(
          Permission.IAM_GROUPS_CREATE, project.isPresent() ? project.get() : actor.tenant());
      return mentions.add(
          draft.put(new Group(Kind.GROUP.newId(), actor.tenant().id(), projectId, name)));
    }
    if (projectId != null && !projectId.equals(existing.projectId())) {
      throw projectName.invalid(
          "group/"
              + name
              + " exists outside that project, and a group cannot move: choose another name");
    }
    return mentions.add(existing);
  }

  Group grants(String name, Value entry) {
    Group group = actor.named(Group.class, "group/" + name);
    List<Value> members = entry.get("members").items();
    if (!members.isEmpty()) {
      actor.require(Permission.IAM_GROUPS_VIEW, group);
    }
    // The reach of a group is checked once, however many join it.
    boolean[] mayAdd = {false};
    members.forEach(member -> member.blame(() -> member(group, member.text(), mayAdd)));
    entry.get("permits").items().forEach(permit -> permit.blame(() -> permit(group, permit)));
    return group;
  }

  private Membership member(Group group, String accountName, boolean[] mayAdd) {
    Account account = mentions.add(actor.named(Account.class, accountName));
    Optional<Membership> existing = actor.world().membership(group.id(), account.id());
    if (existing.isEmpty() && !mayAdd[0]) {
      actor.require(Permission.IAM_GROUPS_ADD_MEMBERS, group);
      actor.requireAdminOfReach(group);
      mayAdd[0] = true;
    }
    return mentions.add(existing.orElseGet(() -> draft.put(Membership.of(group, account))));
  }

  private Permit permit(Group group, Value entry) {
    entry.allowOnly("role", "resource");
    Role role = entry.get("role").blame(() -> Catalogue.role(entry.get("role").text()));
    Value resourceName = entry.get("resource");
    Resource resource =
        resourceName.blame(
            () -> actor.resolve(Resource.class, resourceName.text(), Permission.IAM_PERMITS_VIEW));
    mentions.add(resource.id());
    Optional<Permit> existing = actor.world().permit(group.id(), role, resource.id());
    if (existing.isEmpty()) {
      actor.require(Permission.IAM_PERMITS_CREATE, resource);
    }
    return mentions.add(existing.orElseGet(() -> draft.put(Permit.of(group, role, resource))));
  }
}
