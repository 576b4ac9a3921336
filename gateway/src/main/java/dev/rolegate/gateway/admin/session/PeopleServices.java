package dev.rolegate.gateway.admin.session;

import dev.rolegate.gateway.config.IdentityProvider;
import dev.rolegate.gateway.identity.SessionServices;
import dev.rolegate.gateway.manage.IdentityProviders;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.people.People;
import dev.rolegate.gateway.manage.people.ProviderActions;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.LoginRequests;
import dev.rolegate.gateway.state.SignInAttempts;
import dev.rolegate.gateway.state.secret.SecretCipher;
import java.util.List;

/** What it takes for people to sign in. */
public record PeopleServices(
    People users, ProviderActions providers, ProviderSignIns signIns, LoginApprovals logins)
    implements AutoCloseable {
  public static PeopleServices of(
      List<IdentityProvider> providers,
      Management management,
      SessionServices sessions,
      SecretCipher cipher,
      Database database) {
    People users = new People(management, providers);
    SignInAttempts attempts = new SignInAttempts(database, management.clock());
    return new PeopleServices(
        users,
        new ProviderActions(new IdentityProviders(providers)),
        new ProviderSignIns(providers, management, users, sessions, cipher, attempts),
        new LoginApprovals(
            management, sessions.issuer(), cipher, new LoginRequests(database), attempts));
  }

  @Override
  public void close() {
    signIns.close();
    users.close();
  }
}
