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
 * The console's sign-ins and one-time links, stored by the digests of their secrets. Every method
 * blocks.
 */
public record ConsoleSignIns(Database database) {
  /** The limit for each key. Beyond it, the oldest are removed. */
  private static final int MAX_A_KEY = 20;

  /** A sign-in, or a link. */
  public record SignIn(String digest, boolean link, Id keyId, Instant expiresAt) {}

  /** Adds a sign-in, and returns the older ones that were removed to make room. */
  public static List<SignIn> add(ModelTransaction transaction, SignIn signIn, Instant now) {
    Handle handle = transaction.handle;
    ResultRow.execute(handle, "DELETE FROM sign_ins WHERE expires_at <= ?", now);
    List<SignIn> oldest =
        select(
                handle,
                "key_id = ? AND is_link = ? ORDER BY expires_at DESC",
                signIn.keyId(),
                signIn.link())
            .stream()
            .skip(MAX_A_KEY - 1)
            .toList();
    oldest.forEach(old -> remove(transaction, old));
    ResultRow.execute(
        handle,
        "INSERT INTO sign_ins (digest, is_link, key_id, expires_at) VALUES (?, ?, ?, ?)",
        signIn.digest(),
        signIn.link(),
        signIn.keyId(),
        signIn.expiresAt());
    return oldest;
  }

  /** Empty if it is unknown or has expired. */
  public Optional<SignIn> find(String digest, boolean link, Instant now) {
    return database
        .read(
            handle ->
                select(handle, "digest = ? AND is_link = ? AND expires_at > ?", digest, link, now))
        .stream()
        .findFirst();
  }

  /** Returns true only to the one caller that removed it. */
  public static boolean remove(ModelTransaction transaction, SignIn signIn) {
    return ResultRow.execute(
            transaction.handle, "DELETE FROM sign_ins WHERE digest = ?", signIn.digest())
        == 1;
  }

  /** The sign-ins that end when the change is stored. */
  public static List<SignIn> endedBy(ModelTransaction transaction, Change change, Instant now) {
    if (change.before() instanceof AccessKey old
        && (!(change.after() instanceof AccessKey key) || ends(old, key, now))) {
      return select(transaction.handle, "key_id = ? AND expires_at > ?", old.id(), now);
    }
    if (change.before() != null && change.after() instanceof User user && user.blocked()) {
      return select(
          transaction.handle,
          "key_id IN (SELECT id FROM access_keys WHERE account_id = ?) AND expires_at > ?",
          user.id(),
          now);
    }
    return List.of();
  }

  private static boolean ends(AccessKey old, AccessKey key, Instant now) {
    return !key.worksAt(now) || !key.sealedSecret().equals(old.sealedSecret());
  }

  private static List<SignIn> select(Handle handle, String condition, Object... arguments) {
    return ResultRow.select(
        handle,
        row ->
            new SignIn(
                row.text("digest"),
                row.flag("is_link"),
                row.id("key_id"),
                row.instant("expires_at")),
        "SELECT * FROM sign_ins WHERE " + condition,
        arguments);
  }

  /** Ends the sign-ins of revoked keys permanently. Reactivating a key does not restore them. */
  static void followKeys(Handle handle, List<Change> changes) {
    for (Change change : changes) {
      if (change.before() instanceof AccessKey old && change.after() instanceof AccessKey key) {
        Instant end =
            !key.active() || !key.sealedSecret().equals(old.sealedSecret())
                ? Instant.EPOCH
                : key.expiresAt();
        if (end != null) {
          ResultRow.execute(
              handle,
              "UPDATE sign_ins SET expires_at = ? WHERE key_id = ? AND expires_at > ?",
              end,
              key.id(),
              end);
        }
      } else if (change.before() != null && change.after() instanceof User user && user.blocked()) {
        ResultRow.execute(
            handle,
            "DELETE FROM sign_ins WHERE key_id IN (SELECT id FROM access_keys WHERE account_id ="
                + " ?)",
            user.id());
      }
    }
  }
}
