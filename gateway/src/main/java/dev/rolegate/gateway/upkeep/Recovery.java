package dev.rolegate.gateway.upkeep;

import dev.rolegate.gateway.config.Storage;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Tenants;
import dev.rolegate.gateway.replica.Follower;
import dev.rolegate.s3.signature.Credentials;
import java.time.Clock;

/**
 * Makes an admin's key from the database and the master key, whether or not a gateway is running.
 */
public final class Recovery {
  private Recovery() {}

  /** Returns once a running gateway has had time to take the key up. */
  public static Credentials run(Storage storage, String tenant, Clock clock)
      throws InterruptedException {
    OpenState.prepareExisting(storage);
    try (OpenState open = OpenState.of(storage)) {
      Management management = new Management(open.state(), clock);
      Credentials credentials =
          management
              .changeAsSystem(
                  "recover",
                  draft ->
                      new Tenants(new AccessKeys(open.vault()))
                          .recover(draft, tenant, management.now()))
              .credentials();
      Thread.sleep(Follower.PERIOD.multipliedBy(3).toMillis());
      return credentials;
    }
  }
}
