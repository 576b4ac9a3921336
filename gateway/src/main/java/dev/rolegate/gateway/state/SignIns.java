package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.User;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jdbi.v3.core.Handle;

/**
 * The console's sign-ins and one-time links, kept by the digests of their secrets. Every method
 * blocks.
 */
public record SignIns(Database database) {
  /** The oldest give way. */
  private static final int MAX_A_KEY = 20;

  public static void add(
      Transaction transaction,
      String digest,
      boolean link,
      Id keyId,
      Instant expiresAt,
      Instant now) {
    Handle handle = transaction.handle;
    Row.execute(
        handle,
        "DELETE FROM sign_ins WHERE expires_at <= ? OR digest IN (SELECT digest FROM sign_ins WHERE"
            + " key_id = ? AND is_link = ? ORDER BY expires_at DESC LIMIT "
            + MAX_A_KEY
            + " OFFSET "
            + (MAX_A_KEY - 1)
            + ")",
        now,
        keyId,
        link);
    Row.execute(
        handle,
        "INSERT INTO sign_ins (digest, is_link, key_id, expires_at) VALUES (?, ?, ?, ?)",
        digest,
        link,
        keyId,
        expiresAt);
  }

  /** The key behind it, if it is still in time. */
  public Optional<Id> keyOf(String digest, boolean link, Instant now) {
    return database
        .select(
            row -> row.id("key_id"),
            "SELECT key_id FROM sign_ins WHERE digest = ? AND is_link = ? AND expires_at > ?",
            digest,
            link,
            now)
        .stream()
        .findFirst();
  }

  /** True for the one caller that removed it. */
  public boolean remove(String digest) {
    return database.execute("DELETE FROM sign_ins WHERE digest = ?", digest) == 1;
  }

  /** A sign-in ends with its key for good: it does not come back when the key does. */
  static void followKeys(Handle handle, List<Change> changes) {
    for (Change change : changes) {
      if (change.before() instanceof AccessKey old && change.after() instanceof AccessKey key) {
        Instant end =
            !key.active() || !key.sealedSecret().equals(old.sealedSecret())
                ? Instant.EPOCH
                : key.expiresAt();
        if (end != null) {
          Row.execute(
              handle,
              "UPDATE sign_ins SET expires_at = ? WHERE key_id = ? AND expires_at > ?",
              end,
              key.id(),
              end);
        }
      } else if (change.before() != null && change.after() instanceof User user && user.blocked()) {
        Row.execute(
            handle,
            "DELETE FROM sign_ins WHERE key_id IN (SELECT id FROM access_keys WHERE account_id ="
                + " ?)",
            user.id());
      }
    }
  }
}
