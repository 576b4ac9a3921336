package dev.rolegate.gateway.upkeep;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.audit.Event;
import dev.rolegate.gateway.audit.Target;
import dev.rolegate.gateway.config.Storage;
import dev.rolegate.gateway.datadir.DataFolder;
import dev.rolegate.gateway.manage.SignInEvents;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.SignIns;
import dev.rolegate.gateway.state.Transaction;
import dev.rolegate.s3.signature.Secret;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Seals every secret again under the next master key, in one transaction. */
public final class MasterKeyRotation {
  /**
   * What was done.
   *
   * @param file where the new key was written; null if the operator keeps it
   */
  public record Rotated(int keys, @Nullable Path file) {}

  private MasterKeyRotation() {}

  public static Rotated run(Storage storage, Clock clock) {
    OpenState.prepareExisting(storage);
    DataFolder folder = new DataFolder(storage.dataDir());
    if (storage.postgres() != null) {
      return rotate(storage, folder, clock);
    }
    return folder.alone(() -> rotate(storage, folder, clock));
  }

  private static Rotated rotate(Storage storage, DataFolder folder, Clock clock) {
    try (OpenState open = OpenState.of(storage)) {
      Secret next = nextKey(storage, folder);
      long behind = new Replicas(open.database()).without(Vault.idOf(next));
      if (behind > 0) {
        throw Problem.conflict(
            behind
                + " of the running gateways lack the next master key: restart each with"
                + " ROLEGATE_NEXT_MASTER_KEY first");
      }
      Secret uploadIdKey = open.uploadIdKey();
      int keys =
          open.state()
              .change(
                  transaction ->
                      reseal(transaction, open.vault(), next, uploadIdKey, clock.instant()));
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
      Transaction transaction, Vault old, Secret next, Secret uploadIdKey, Instant now) {
    if (transaction.masterKeyId().equals(Vault.idOf(next))) {
      return 0;
    }
    Vault vault = new Vault(next);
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
                    vault.seal(
                        old.open(key.sealedSecret(), key.accessKeyId()), key.accessKeyId()))));
    transaction.setFact(OpenState.UPLOAD_ID_KEY, vault.seal(uploadIdKey, OpenState.UPLOAD_ID_KEY));
    Author author = Author.system("master-key rotate");
    SignInEvents signIns = new SignInEvents(draft.view(), now);
    draft.changes().stream()
        .flatMap(change -> SignIns.endedBy(transaction, change, now).stream())
        .forEach(signIn -> transaction.record(signIns.ended(signIn, tenantId -> author, null)));
    JsonNodeFactory json = JsonNodeFactory.instance;
    transaction.record(
        Event.ofChange(
            now,
            "master-key.update",
            author,
            Target.of(draft.view(), draft.view().tenant(Tenant.FIRST).orElseThrow()),
            null,
            json.objectNode().put("id", transaction.masterKeyId()),
            json.objectNode().put("id", Vault.idOf(next))));
    transaction.sealUnder(Vault.idOf(next));
    return keys.size();
  }
}
