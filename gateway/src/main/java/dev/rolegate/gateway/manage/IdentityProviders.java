package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.problem.SpellingSuggestion;
import java.util.List;

/** The identity providers of the configuration file, by the names that admins type. */
public record IdentityProviders(List<IdentityProvider> all) {
  public static boolean signsIn(IdentityProvider provider, Tenant tenant) {
    return provider.client() != null && provider.client().tenant().equals(tenant.name());
  }

  /** Throws if there is none. */
  public IdentityProvider named(String name) {
    return all.stream()
        .filter(provider -> provider.name().equals(name))
        .findFirst()
        .orElseThrow(
            () ->
                Problem.invalid(
                    "the gateway's configuration file has no identity provider named "
                        + name
                        + SpellingSuggestion.didYouMean(
                            name, all.stream().map(IdentityProvider::name))));
  }
}
