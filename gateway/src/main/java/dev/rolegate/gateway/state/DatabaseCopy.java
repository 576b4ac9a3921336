package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.gateway.state.audit.AuditExport;
import dev.rolegate.gateway.support.problem.Problem;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jspecify.annotations.Nullable;

/** Copies the whole state from one database into an empty one, of either kind. Blocks. */
public final class DatabaseCopy {
  /**
   * The tables that are copied after the entities. Those that describe running gateways are left
   * out.
   */
  private static final List<String> OTHER_TABLES =
      List.of(
          "key_uses",
          "bucket_journal",
          "revision",
          "facts",
          "purges",
          "audit_sequence",
          "audit_events",
          "audit_exports",
          "former_places",
          "namesakes",
          "transfers",
          "transfer_iterations",
          "transfer_unconfirmed_copies",
          "transfer_verifications",
          "transfer_uploads");

  private DatabaseCopy() {}

  /** Copies one snapshot of the source atomically. */
  public static void copy(Database from, Database to) {
    requireState(from);
    from.read(
        source ->
            from.snapshot(
                source,
                reading ->
                    to.write(
                        target -> {
                          ModelRevisions.lock(target);
                          requireEmpty(to);
                          tablesIn(target).forEach(table -> copy(table, reading, target));
                          return true;
                        })));
  }

  /**
   * Keeps restored state from destroying data. A bucket that it was about to remove may since have
   * been undeleted, or the name may now be someone else's. Returns how many purges were put on
   * hold.
   */
  public static int disarm(Database database) {
    return database.write(
        handle -> {
          handle.execute("DELETE FROM bucket_journal");
          handle.execute("DELETE FROM purges");
          handle.execute("DELETE FROM transfer_uploads");
          handle.execute("DELETE FROM transfer_verifications");
          ResultRow.execute(
              handle,
              "UPDATE transfers SET state = ? WHERE state = ?",
              Transfer.State.STOPPED.word(),
              Transfer.State.RUNNING.word());
          ResultRow.execute(
              handle,
              "UPDATE audit_exports SET state = ?, error = ? WHERE state = ?",
              AuditExport.FAILED,
              "the database was restored",
              AuditExport.RUNNING);
          return ResultRow.execute(
              handle,
              "UPDATE buckets SET purging = ?, purge_at = ? WHERE purge_at IS NOT NULL",
              false,
              Bucket.Deletion.ON_HOLD.purgeAt());
        });
  }

  static List<String> tables() {
    return Stream.concat(
            EntityTables.IN_ORDER.stream().map(EntityTable::name), OTHER_TABLES.stream())
        .toList();
  }

  public static void requireState(Database source) {
    if (source.isEmpty()) {
      throw Problem.invalid("the source holds no state of a gateway");
    }
  }

  public static void requireEmpty(Database target) {
    if (!target.isEmpty()) {
      throw Problem.conflict(
          "the target database is not empty: use a new one, on which no gateway has started");
    }
  }

  /** The tables that exist. An older version lacks some. */
  private static List<String> tablesIn(Handle handle) {
    List<String> present =
        handle
            .queryMetadata(metadata -> metadata.getTables(null, null, "%", null))
            .map((result, context) -> result.getString("TABLE_NAME"))
            .list();
    return tables().stream().filter(present::contains).toList();
  }

  private static void copy(String table, Handle source, Handle target) {
    target.execute("DELETE FROM " + table);
    Map<String, String> types =
        target
            .select("SELECT * FROM " + table)
            .scanResultSet((result, context) -> typesOf(result.get().getMetaData()));
    try (PreparedBatch batch =
        target.prepareBatch(
            "INSERT INTO "
                + table
                + " ("
                + String.join(", ", types.keySet())
                + ") VALUES ("
                + String.join(", ", Collections.nCopies(types.size(), "?"))
                + ")")) {
      source
          .select("SELECT * FROM " + table)
          .setFetchSize(Database.ROWS_A_FETCH)
          .map((result, context) -> valuesOf(result, types))
          .forEach(
              values -> {
                if (batch.add(values).size() >= Database.ROWS_A_FETCH) {
                  batch.execute();
                }
              });
      batch.execute();
    }
  }

  private static Map<String, String> typesOf(ResultSetMetaData columns) throws SQLException {
    Map<String, String> types = new LinkedHashMap<>();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      types.put(columns.getColumnName(i), columns.getColumnTypeName(i).toLowerCase(Locale.ROOT));
    }
    return types;
  }

  /** The row's values in the target's types. SQLite returns a boolean as a number. */
  private static Object[] valuesOf(ResultSet result, Map<String, String> types)
      throws SQLException {
    if (result.getRow() == 1) {
      ResultRow.requireKnownColumns(result, types::containsKey);
    }
    List<@Nullable Object> values = new ArrayList<>();
    for (Map.Entry<String, String> column : types.entrySet()) {
      Object value =
          switch (column.getValue()) {
            case "bool", "boolean" -> result.getBoolean(column.getKey());
            case "text" -> result.getString(column.getKey());
            default -> result.getLong(column.getKey());
          };
      values.add(result.wasNull() ? null : value);
    }
    return values.toArray();
  }
}
