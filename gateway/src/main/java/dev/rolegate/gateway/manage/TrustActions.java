package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.Trust;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentValue;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Says who may act as a service account. A trust is a way to become the account, so it is guarded
 * as the account's access keys are.
 */
public record TrustActions(IdentityProviders providers) {
  /** Reads who is trusted: either a group, or a provider with a subject and any claims. */
  public static Trust.Party party(
      Actor actor,
      @Nullable String group,
      @Nullable String provider,
      @Nullable String subject,
      DocumentValue claims) {
    if (group != null && provider == null && subject == null && claims.fields().isEmpty()) {
      return new Trust.Members(actor.named(Group.class, Kind.GROUP.qualify(group)).id());
    }
    if (group != null || provider == null || subject == null) {
      throw Problem.invalid("a trust names either a group, or a provider and a subject");
    }
    Map<String, String> wanted = new HashMap<>();
    claims
        .fields()
        .forEach(
            (name, value) ->
                wanted.put(
                    name,
                    value
                        .optionalText()
                        .orElseThrow(() -> value.invalid("the claim " + name + " needs a value"))));
    return new Trust.Workload(provider, subject, wanted);
  }

  public static ServiceAccount account(Actor actor, String name, Permission permission) {
    Account account =
        actor.resolve(
            Account.class,
            name.startsWith("user/") ? name : Kind.SERVICE_ACCOUNT.qualify(name),
            permission);
    if (account instanceof ServiceAccount service) {
      return service;
    }
    throw Problem.invalid(
        name + " is a user: only a service account has trusts and authorized keys");
  }

  public Trust add(Draft draft, Actor actor, ServiceAccount account, Trust.Party party) {
    actor.requireMayActAs(account);
    SelfServiceKeys.requireOtherCredential(actor);
    if (party instanceof Trust.Workload workload) {
      providers.named(workload.provider());
    }
    return draft.put(new Trust(Id.random("trust"), account.id(), party));
  }

  public static Trust remove(Draft draft, Actor actor, String id) {
    Trust trust =
        actor.entity(
            actor.world().find(Trust.class, new Id(id)),
            Trust::accountId,
            Permission.IAM_ACCESS_KEYS_DELETE,
            "the trust " + id);
    draft.remove(trust);
    return trust;
  }
}
