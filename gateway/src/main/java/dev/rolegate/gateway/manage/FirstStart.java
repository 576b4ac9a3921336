package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.s3.signature.Credentials;
import java.time.temporal.ChronoUnit;
import java.util.function.Consumer;

/** Founds the first tenant, with the service account {@code default/admin} as its admin. */
public final class FirstStart {
  private FirstStart() {}

  /**
   * Does nothing unless the world is empty.
   *
   * @param keep saves the admin's key; it runs before the commit, so no crash leaves a key that
   *     nobody has
   */
  public static void ensure(Management management, AccessKeys keys, Consumer<Credentials> keep) {
    management
        .state()
        .change(
            draft -> {
              if (draft.view().tenant(Tenant.FIRST).isPresent()) {
                return false;
              }
              Founding founding = Founding.ofTenant(draft, Tenant.FIRST);
              Id projectId = founding.project().id();
              Account admin =
                  draft.put(
                      new ServiceAccount(
                          Kind.SERVICE_ACCOUNT.newId(),
                          founding.tenant().id(),
                          projectId,
                          "admin"));
              draft.put(Membership.of(founding.admins(), admin));
              Credentials credentials = RandomText.credentials();
              draft.put(
                  keys.newKey(
                      admin,
                      projectId,
                      credentials,
                      management.clock().instant().truncatedTo(ChronoUnit.MILLIS)));
              keep.accept(credentials);
              return true;
            });
  }
}
