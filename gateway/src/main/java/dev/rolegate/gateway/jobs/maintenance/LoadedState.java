package dev.rolegate.gateway.jobs.maintenance;

import dev.rolegate.gateway.config.Storage;
import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.datadir.DataFolder;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.s3.signature.Secret;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** An open database, its loaded access model, and a cipher that has the master key in use. */
public record LoadedState(Database database, AccessState state, SecretCipher cipher)
    implements AutoCloseable {
  static final String UPLOAD_ID_KEY = "upload-id-key";

  /** Opens and migrates the database, creating an empty one if there is none. */
  public static LoadedState of(Storage storage) {
    Database database = connect(storage).migrate();
    try {
      AccessState state = new AccessState(database);
      return new LoadedState(database, state, cipherOf(storage, state));
    } catch (RuntimeException e) {
      database.close();
      throw e;
    }
  }

  /**
   * Prepares an existing database for a command that changes it. Only {@code serve} may migrate it
   * while gateways are running, because a migration stops them.
   */
  static void prepareExisting(Storage storage) {
    try (Database database = existingDatabase(storage)) {
      if (database.isEmpty()) {
        throw Problem.notFound("no gateway has started on that database");
      }
      if (!database.isOlder()) {
        return;
      }
      if (new Replicas(database).anyRuns()) {
        throw Problem.conflict(
            "a gateway of an earlier version is using the database: run this command with that"
                + " version, or upgrade the gateway first");
      }
      if (database.isShared()) {
        database.migrate();
      } else {
        new DataFolder(storage.dataDir()).alone(database::migrate);
      }
    }
  }

  static Database existingDatabase(Storage storage) {
    if (storage.postgres() == null) {
      new DataFolder(storage.dataDir()).requireDatabase();
    }
    return connect(storage);
  }

  static Database connect(Storage storage) {
    return storage.postgres() != null
        ? Database.connectPostgres(storage.postgres())
        : Database.connectSqlite(new DataFolder(storage.dataDir()).databaseFile());
  }

  private static SecretCipher cipherOf(Storage storage, AccessState state) {
    DataFolder folder = new DataFolder(storage.dataDir());
    boolean first = state.masterKeyId().isEmpty();
    Secret own = storage.masterKey() != null ? storage.masterKey() : folder.masterKey(first);
    if (first && storage.masterKey() == null && storage.postgres() != null) {
      LoggerFactory.getLogger(LoadedState.class)
          .warn(
              "The only master key is master.key in {}: back it up, and give it to each replica as"
                  + " ROLEGATE_MASTER_KEY",
              folder.path());
    }
    SecretCipher cipher =
        new SecretCipher(
            Stream.of(
                    Optional.of(own),
                    Optional.ofNullable(storage.nextMasterKey()),
                    folder.nextMasterKey())
                .flatMap(Optional::stream)
                .toList(),
            state::masterKeyId);
    if (first) {
      state.change(
          transaction -> {
            if (transaction.masterKeyId().isEmpty()) {
              transaction.sealUnder(SecretCipher.idOf(own));
            }
            return transaction;
          });
    }
    if (!cipher.hasKeyInUse()) {
      throw SecretCipher.wrongKey();
    }
    return cipher;
  }

  /** The key that all replicas use to sign upload ids. */
  public Secret uploadIdKey() {
    return cipher.open(
        database.fact(UPLOAD_ID_KEY, () -> cipher.seal(RandomText.key(), UPLOAD_ID_KEY)),
        UPLOAD_ID_KEY);
  }

  @Override
  public void close() {
    database.close();
  }
}
