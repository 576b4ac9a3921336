package dev.rolegate.gateway.identity;

import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.config.SignInClient;
import dev.rolegate.gateway.identity.jwt.WebIdentity;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Date;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** What the verified ID token of a provider that signs people in says about them. */
public record Person(IdentityProvider provider, SignInClient client, WebIdentity.Workload token) {
  /** Empty unless the token's provider signs people in. */
  public static Optional<Person> of(WebIdentity identity, List<IdentityProvider> providers) {
    if (!(identity instanceof WebIdentity.Workload token)) {
      return Optional.empty();
    }
    return providers.stream()
        .filter(provider -> provider.name().equals(token.provider()))
        .findFirst()
        .flatMap(
            provider ->
                Optional.ofNullable(provider.client())
                    .map(client -> new Person(provider, client, token)));
  }

  /**
   * Whether it is an ID token, and was issued to our client. Other applications get access tokens
   * that name us in their audience too, and must not act as the person with those.
   */
  public boolean hasOwnIdToken() {
    return !token.accessToken()
        && !token.claims().containsKey("events")
        // Keycloak tells its tokens apart by this claim.
        && token.valuesOf("typ").stream().allMatch(type -> type.matches("(?i)ID|JWT"))
        && Stream.of("azp", "client_id")
            .flatMap(claim -> token.valuesOf(claim).stream())
            .allMatch(provider.audience()::equals);
  }

  public Optional<String> name() {
    List<String> values = token.valuesOf(client.nameClaim());
    return values.size() == 1 ? Optional.of(values.get(0)) : Optional.empty();
  }

  /** Whether the name is an address that the provider says it has not verified. */
  public boolean isNamedByUnverifiedEmail() {
    return client.nameClaim().equals("email")
        && token.valuesOf("email_verified").stream().anyMatch("false"::equalsIgnoreCase);
  }

  /** Empty if there is no such claim, which is how Keycloak says that there is no group. */
  public Set<String> groups() {
    return new LinkedHashSet<>(token.valuesOf(client.groupsClaim()));
  }

  /** Whether the groups are left out because there are too many, as Entra does. */
  public boolean hasGroupsLeftOut() {
    return groups().isEmpty()
        && (!token.valuesOf("_claim_names." + client.groupsClaim()).isEmpty()
            || (client.groupsClaim().equals("groups")
                && token.valuesOf("hasgroups").contains("true")));
  }

  @SuppressWarnings("JavaUtilDate") // The library's type.
  public Instant issuedAt(Instant now) {
    return (token.claims().get("iat") instanceof Date time ? time.toInstant() : now)
        .truncatedTo(ChronoUnit.SECONDS);
  }

  @Override
  public String toString() {
    return "the subject "
        + token.subject()
        + " of "
        + provider.name()
        + name().map(name -> " (" + name + ")").orElse("");
  }
}
