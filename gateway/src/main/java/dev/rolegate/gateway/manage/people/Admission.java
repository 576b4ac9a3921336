package dev.rolegate.gateway.manage.people;

import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.ModelException;
import dev.rolegate.authz.model.ProviderGroup;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.Person;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** What a person's token means for their user, in one snapshot of the access model. */
record Admission(Person person, World world, Instant now) {
  /**
   * A token that changes nothing else renews memberships only this often, to spare the database.
   */
  private static final Duration RENEWAL = Duration.ofHours(1);

  /** The person's link, if the token calls for no change. Throws if the person is refused. */
  Optional<UserLink> ifUnchanged() {
    Optional<UserLink> known = knownLink();
    if (known.isEmpty()) {
      // A refusal must not wait for the database either.
      newUser();
    }
    Duration lifetime = person.client().membershipLifetime();
    Instant due =
        now.plus(lifetime).minus(Collections.min(List.of(RENEWAL, lifetime.dividedBy(100))));
    return known.filter(
        link -> {
          Map<Id, Membership> held = heldBy(link);
          return isOutdated(link)
              || (held.keySet()
                      .equals(claimed().stream().map(ProviderGroup::id).collect(Collectors.toSet()))
                  && held.values().stream().allMatch(membership -> membership.holdsAt(due)));
        });
  }

  /**
   * Makes the user if the person is new, and sets their memberships anew. The world is the draft's.
   */
  UserLink applyTo(Draft draft) {
    UserLink link = knownLink().orElseGet(() -> draft.put(linkTo(draft.put(newUser()))));
    if (isOutdated(link)) {
      return link;
    }
    Instant end = now.plus(person.client().membershipLifetime());
    Map<Id, Membership> held = heldBy(link);
    for (ProviderGroup mapping : claimed()) {
      Membership old = held.remove(mapping.id());
      draft.put(old == null ? Membership.of(mapping, link.userId(), end) : old.until(end));
    }
    held.values().forEach(draft::remove);
    return draft.put(link.withClaimsAt(person.issuedAt(now)));
  }

  /** An older token must not bring back a group that a newer one took away. */
  private boolean isOutdated(UserLink link) {
    return person.issuedAt(now).isBefore(link.claimsAt());
  }

  private Optional<UserLink> knownLink() {
    if (!person.hasOwnIdToken()) {
      throw new TokenRefusedException(
          "the token of " + person + " is not an ID token, or was issued to another client",
          tenant().id());
    }
    Optional<UserLink> link =
        world.link(tenant().id(), person.provider().issuer(), person.token().subject());
    User user = link.map(found -> world.get(User.class, found.userId())).orElse(null);
    if (user != null && user.blocked()) {
      throw new TokenRefusedException(
          person + " is user/" + user.name() + ", who is blocked",
          user.id(),
          "your account is blocked. Ask your admin to unblock user/" + user.name());
    }
    if (person.hasGroupsLeftOut()) {
      throw refusal(
          "is in too many groups, so the provider left them out of the token: have it send only the"
              + " groups that are assigned to the application",
          "you are in too many groups for "
              + providerName()
              + " to list them. Ask your admin to have it send only the groups that are assigned to"
              + " Rolegate");
    }
    return link;
  }

  private User newUser() {
    if (claimed().isEmpty()) {
      Set<String> groups = person.groups();
      throw refusal(
          "is in no mapped group: the token's claim "
              + person.client().groupsClaim()
              + (groups.isEmpty() ? " is missing or empty" : " has " + groups),
          "none of your groups at "
              + providerName()
              + " has access to Rolegate. Ask your admin to add you to one that has");
    }
    String linkAdvice =
        "to link a user to the subject " + person.token().subject() + " of " + providerName();
    String claim = person.client().nameClaim();
    String name =
        person
            .name()
            .orElseThrow(
                () ->
                    refusal(
                        "has no claim " + claim + " to be named by: check name_claim and scopes",
                        providerName()
                            + " did not send your "
                            + claim
                            + ". Ask your admin to check its settings, or "
                            + linkAdvice));
    // Whoever has a name gets its folder, and what an access file gives to that name.
    if (person.isNamedByUnverifiedEmail() && !person.client().trustsUnverifiedEmail()) {
      throw refusal(
          "has an unverified address: verify it at the provider, link a user, or set"
              + " trust_unverified_email",
          "your address "
              + name
              + " is not verified at "
              + providerName()
              + ". Verify it there, or ask your admin "
              + linkAdvice);
    }
    if (world.all(User.class, tenant().id()).stream()
        .anyMatch(user -> user.name().equalsIgnoreCase(name))) {
      throw refusal(
          "has a name that is taken: if that user is this person, run `rolegate user link`",
          "the name "
              + name
              + " is taken by another user. If that is you, ask your admin to link it to the"
              + " subject "
              + person.token().subject()
              + " of "
              + providerName());
    }
    try {
      return new User(Kind.USER.newId(), tenant().id(), name, false);
    } catch (ModelException invalid) {
      throw refusal(
          "cannot be named: " + invalid.getMessage(),
          "Rolegate cannot use " + name + " as a name. Ask your admin " + linkAdvice);
    }
  }

  private UserLink linkTo(User user) {
    try {
      return UserLink.of(user, person.provider().issuer(), person.token().subject());
    } catch (ModelException invalid) {
      throw new TokenRefusedException(String.valueOf(invalid.getMessage()), tenant().id());
    }
  }

  private List<ProviderGroup> claimed() {
    Set<String> groups = person.groups();
    return world.providerGroupsIn(tenant().id()).stream()
        .filter(mapping -> mapping.provider().equals(providerName()) && mapping.isAmong(groups))
        .toList();
  }

  /** The user's memberships from this provider, by their mappings. */
  private Map<Id, Membership> heldBy(UserLink link) {
    Map<Id, Membership> held = new HashMap<>();
    for (Membership membership : world.membershipsOf(link.userId())) {
      Id mappingId = membership.providerGroupId();
      if (mappingId != null
          && world.get(ProviderGroup.class, mappingId).provider().equals(providerName())) {
        held.put(mappingId, membership);
      }
    }
    return held;
  }

  private Tenant tenant() {
    return world
        .tenant(person.client().tenant())
        .orElseThrow(
            () ->
                new TokenRefusedException(
                    "the tenant "
                        + person.client().tenant()
                        + " of the provider "
                        + providerName()
                        + " does not exist",
                    null,
                    "sign-in is not set up yet. Ask your admin to run `rolegate provider check "
                        + providerName()
                        + "`"));
  }

  private String providerName() {
    return person.provider().name();
  }

  private TokenRefusedException refusal(String reason, String advice) {
    return new TokenRefusedException(person + " " + reason, tenant().id(), advice);
  }
}
