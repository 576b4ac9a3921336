package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The copies that a transfer has made but not yet confirmed to be current. For each destination
 * key, it holds the ETags that the copy may have. Every method blocks.
 */
public record UnconfirmedCopies(Database database) {
  public Map<String, Set<String>> of(Id transferId) {
    return database
        .select(
            row -> Map.entry(row.text("object_key"), etagsOf(row.text("etags"))),
            "SELECT * FROM transfer_unconfirmed_copies WHERE transfer_id = ?",
            transferId)
        .stream()
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
  }

  /** Stores all in one transaction. A key without ETags is removed. */
  public void save(Id transferId, Map<String, Set<String>> changes) {
    database.write(
        handle -> {
          changes.forEach(
              (key, etags) -> {
                if (etags.isEmpty()) {
                  ResultRow.execute(
                      handle,
                      "DELETE FROM transfer_unconfirmed_copies WHERE transfer_id = ? AND"
                          + " object_key = ?",
                      transferId,
                      key);
                } else {
                  ResultRow.execute(
                      handle,
                      "INSERT INTO transfer_unconfirmed_copies (transfer_id, object_key, etags)"
                          + " SELECT id, ?, ? FROM transfers WHERE id = ? ON CONFLICT"
                          + " (transfer_id, object_key) DO UPDATE SET etags = excluded.etags",
                      key,
                      String.join("\n", etags),
                      transferId);
                }
              });
          return true;
        });
  }

  public static void forget(ModelTransaction transaction, Id transferId) {
    ResultRow.execute(
        transaction.handle,
        "DELETE FROM transfer_unconfirmed_copies WHERE transfer_id = ?",
        transferId);
  }

  private static Set<String> etagsOf(String lines) {
    return lines.lines().collect(Collectors.toUnmodifiableSet());
  }
}
