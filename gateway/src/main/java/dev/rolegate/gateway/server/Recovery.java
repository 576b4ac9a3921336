package dev.rolegate.gateway.server;

import dev.rolegate.gateway.datadir.DataFolder;
import dev.rolegate.gateway.manage.AccessKeys;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Tenants;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Secret;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Optional;

/**
 * Makes an admin's key from the database and the master key, whether or not a gateway is running.
 */
public final class Recovery {
  private Recovery() {}

  /** Returns once a running gateway has had time to take the key up. */
  public static Credentials run(
      Path dataDir, Optional<Secret> masterKey, String tenant, Clock clock)
      throws InterruptedException {
    DataFolder folder = DataFolder.existing(dataDir);
    try (Database database = Database.openSqlite(folder.databaseFile())) {
      Vault vault = new Facts(database).openVault(masterKey, folder);
      Management management = new Management(new AccessState(database), clock);
      Credentials credentials =
          management
              .state()
              .change(
                  draft ->
                      new Tenants(new AccessKeys(vault)).recover(draft, tenant, management.now()))
              .credentials();
      Thread.sleep(Gateway.REFRESH.multipliedBy(3).toMillis());
      return credentials;
    }
  }
}
