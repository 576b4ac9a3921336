package dev.rolegate.gateway.jobs.maintenance;

import dev.rolegate.gateway.config.Storage;
import dev.rolegate.gateway.jobs.replica.DatabasePoller;
import dev.rolegate.gateway.manage.AccessKeyActions;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.TenantActions;
import dev.rolegate.s3.signature.Credentials;
import java.time.Clock;

/**
 * Creates an admin access key directly in the database, whether or not a gateway is running. It
 * needs the master key.
 */
public final class AdminKeyRecovery {
  private AdminKeyRecovery() {}

  /** Returns once a running gateway has had time to load the new key. */
  public static Credentials run(Storage storage, String tenant, Clock clock)
      throws InterruptedException {
    LoadedState.prepareExisting(storage);
    try (LoadedState open = LoadedState.of(storage)) {
      Management management = new Management(open.state(), clock);
      Credentials credentials =
          management
              .changeAsSystem(
                  "recover",
                  draft ->
                      new TenantActions(new AccessKeyActions(open.cipher()))
                          .recover(draft, tenant, management.now()))
              .credentials();
      Thread.sleep(DatabasePoller.PERIOD.multipliedBy(3).toMillis());
      return credentials;
    }
  }
}
