package dev.rolegate.gateway.manage.people;

import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.IdentityProviders;
import dev.rolegate.gateway.manage.SelfServiceKeys;
import dev.rolegate.gateway.support.problem.Problem;

/** Maps a provider's groups to groups, and links its people to users. */
public record ProviderActions(IdentityProviders providers) {
  /**
   * The provider lets people into the group, so this requires the same rights as adding a member.
   */
  public ProviderGroup map(
      Draft draft, Actor actor, String groupName, String provider, String name) {
    Group group =
        actor.resolve(
            Group.class, Kind.GROUP.qualify(groupName), Permission.IAM_GROUPS_ADD_MEMBERS);
    actor.requireAdminOfReach(group);
    return draft.put(
        new ProviderGroup(
            Id.random("provider-group"), group.id(), signingIn(actor, provider).name(), name));
  }

  /** Removes the mapping, and the memberships that came from it. */
  public static ProviderGroup unmap(Draft draft, Actor actor, String id) {
    ProviderGroup mapping =
        actor.entity(
            actor.world().find(ProviderGroup.class, new Id(id)),
            ProviderGroup::groupId,
            Permission.IAM_GROUPS_REMOVE_MEMBERS,
            "the provider group " + id);
    draft.remove(mapping);
    return mapping;
  }

  /**
   * The person becomes the user, and the user's keys gain the person's groups. So this requires
   * what creating a key for the linked user does.
   */
  public User link(Draft draft, Actor actor, String userName, String provider, String subject) {
    User user =
        actor.resolve(User.class, Kind.USER.qualify(userName), Permission.IAM_ACCESS_KEYS_CREATE);
    String issuer = signingIn(actor, provider).issuer();
    SelfServiceKeys.requireOtherCredential(actor);
    actor.requireAdminOfReach(user);
    if (actor
        .world()
        .link(user.tenantId(), issuer, subject)
        .filter(link -> link.userId().equals(user.id()))
        .isEmpty()) {
      draft.put(UserLink.of(user, issuer, subject));
    }
    actor.requireAdminOfReach(user);
    return user;
  }

  /** Removes the link with its mapped memberships, which ends the person's sign-ins. */
  public static User unlink(Draft draft, Actor actor, String userName) {
    User user =
        actor.resolve(User.class, Kind.USER.qualify(userName), Permission.IAM_ACCESS_KEYS_DELETE);
    // The person could sign in anew, free of this user's block and boundary.
    actor.requireAdminOfReach(user);
    draft.remove(
        actor
            .world()
            .linkOf(user.id())
            .orElseThrow(
                () -> Problem.notFound("user/" + user.name() + " is not linked to a person")));
    return user;
  }

  private IdentityProvider signingIn(Actor actor, String name) {
    IdentityProvider provider = providers.named(name);
    if (!IdentityProviders.signsIn(provider, actor.tenant())) {
      throw Problem.invalid(
          "the identity provider "
              + name
              + " signs no people in to this tenant: in the gateway's configuration file, it needs"
              + " a client_id and `tenant: "
              + actor.tenant().name()
              + "`");
    }
    return provider;
  }
}
