package dev.rolegate.gateway.jobs.maintenance;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.config.Storage;
import dev.rolegate.gateway.manage.SignInEvents;
import dev.rolegate.gateway.state.ConsoleSignIns;
import dev.rolegate.gateway.state.ModelTransaction;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventTarget;
import dev.rolegate.gateway.state.datadir.DataFolder;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.s3.signature.Secret;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Re-encrypts every secret with the next master key, in one transaction. */
public final class MasterKeyRotation {
  /**
   * The result of a rotation.
   *
   * @param file where the new key was written; null if the operator keeps it
   */
  public record Rotated(int keys, @Nullable Path file) {}

  private MasterKeyRotation() {}

  public static Rotated run(Storage storage, Clock clock) {
    LoadedState.prepareExisting(storage);
    DataFolder folder = new DataFolder(storage.dataDir());
    if (storage.postgres() != null) {
      return rotate(storage, folder, clock);
    }
    return folder.alone(() -> rotate(storage, folder, clock));
  }

  private static Rotated rotate(Storage storage, DataFolder folder, Clock clock) {
    try (LoadedState open = LoadedState.of(storage)) {
      Secret next = nextKey(storage, folder);
      long lackingKey = new Replicas(open.database()).without(SecretCipher.idOf(next));
      if (lackingKey > 0) {
        throw Problem.conflict(
            lackingKey
                + " of the running gateways lack the next master key: restart each with"
                + " ROLEGATE_NEXT_MASTER_KEY first");
      }
      Secret uploadIdKey = open.uploadIdKey();
      int keys =
          open.state()
              .change(
                  transaction ->
                      reseal(transaction, open.cipher(), next, uploadIdKey, clock.instant()));
      return new Rotated(keys, storage.masterKey() == null ? folder.replaceMasterKey(next) : null);
    }
  }

  private static Secret nextKey(Storage storage, DataFolder folder) {
    if (storage.nextMasterKey() != null) {
      return storage.nextMasterKey();
    }
    if (storage.masterKey() != null || storage.postgres() != null) {
      throw Problem.invalid(
          "set ROLEGATE_NEXT_MASTER_KEY to the new key, as `openssl rand -base64 32` prints one");
    }
    return folder.nextMasterKey().orElseGet(folder::makeNextMasterKey);
  }

  private static int reseal(
      ModelTransaction transaction,
      SecretCipher old,
      Secret next,
      Secret uploadIdKey,
      Instant now) {
    if (transaction.masterKeyId().equals(SecretCipher.idOf(next))) {
      return 0;
    }
    SecretCipher cipher = new SecretCipher(next);
    Draft draft = transaction.draft();
    List<AccessKey> keys =
        draft.view().entities().stream()
            .filter(AccessKey.class::isInstance)
            .map(AccessKey.class::cast)
            .toList();
    keys.forEach(
        key ->
            draft.put(
                key.sealedAs(
                    cipher.seal(
                        old.open(key.sealedSecret(), key.accessKeyId()), key.accessKeyId()))));
    transaction.setFact(
        LoadedState.UPLOAD_ID_KEY, cipher.seal(uploadIdKey, LoadedState.UPLOAD_ID_KEY));
    EventAuthor author = EventAuthor.system("master-key rotate");
    SignInEvents signIns = new SignInEvents(draft.view(), now);
    draft.changes().stream()
        .flatMap(change -> ConsoleSignIns.endedBy(transaction, change, now).stream())
        .forEach(signIn -> transaction.record(signIns.ended(signIn, tenantId -> author, null)));
    JsonNodeFactory json = JsonNodeFactory.instance;
    transaction.record(
        AuditEvent.ofChange(
            now,
            "master-key.update",
            author,
            EventTarget.of(draft.view(), draft.view().tenant(Tenant.FIRST).orElseThrow()),
            null,
            json.objectNode().put("id", transaction.masterKeyId()),
            json.objectNode().put("id", SecretCipher.idOf(next))));
    transaction.sealUnder(SecretCipher.idOf(next));
    return keys.size();
  }
}
