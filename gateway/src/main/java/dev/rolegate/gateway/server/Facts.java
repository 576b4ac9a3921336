package dev.rolegate.gateway.server;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.datadir.DataFolder;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.s3.signature.Secret;
import java.util.Base64;
import java.util.Optional;

/** What the database remembers about the gateway that made it. */
record Facts(Database database) {
  private static final String UPLOAD_ID_KEY = "upload-id-key";
  private static final String STORE_KIND = "store-kind";

  /**
   * The vault, once its master key is shown to be the one that this database's secrets were sealed
   * with.
   */
  Vault openVault(Optional<Secret> configured, DataFolder folder) {
    Vault vault = new Vault(configured.orElseGet(() -> folder.masterKey(!holdsSecrets())));
    uploadIdKey(vault);
    return vault;
  }

  private boolean holdsSecrets() {
    return database.fact(UPLOAD_ID_KEY).isPresent();
  }

  /** The key that binds upload ids. It is the first secret that a database gets. */
  byte[] uploadIdKey(Vault vault) {
    if (!holdsSecrets()) {
      database.setFact(UPLOAD_ID_KEY, vault.seal(RandomText.key(), UPLOAD_ID_KEY));
    }
    return Base64.getDecoder()
        .decode(vault.open(database.fact(UPLOAD_ID_KEY).orElseThrow(), UPLOAD_ID_KEY).reveal());
  }

  /**
   * Buckets are known by name, so in another store their permits would open buckets that nobody
   * adopted.
   */
  void checkStoreKind(boolean embedded, World world) {
    String kind = embedded ? "embedded" : "backend";
    if (!database.fact(STORE_KIND).orElse(kind).equals(kind)
        && world.entities().stream().anyMatch(Bucket.class::isInstance)) {
      throw Problem.conflict(
          embedded
              ? "this data folder's buckets are in an external store: pass --backend, or another"
                  + " --data-dir"
              : "this data folder's buckets are in the embedded store: pass another --data-dir to"
                  + " front an external one");
    }
    database.setFact(STORE_KIND, kind);
  }
}
