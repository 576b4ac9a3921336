package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.Query;
import org.jspecify.annotations.Nullable;

/**
 * How one type of entity is stored.
 *
 * @param columns the names after {@code id}
 * @param toRow the values of those columns
 */
record EntityTable<T extends Entity>(
    Class<T> type,
    String name,
    List<String> columns,
    Function<T, List<@Nullable Object>> toRow,
    ResultRow.Reader<T> fromRow) {

  private static final int IDS_A_QUERY = 500;

  void readAll(Handle handle, Map<String, Id> ids, Consumer<Entity> each) {
    read(handle.createQuery("SELECT * FROM " + name), ids, each);
  }

  /** Reads the entities with these ids, skipping any that do not exist. */
  void readSome(Handle handle, List<String> wanted, Map<String, Id> ids, Consumer<Entity> each) {
    for (int from = 0; from < wanted.size(); from += IDS_A_QUERY) {
      read(
          handle
              .createQuery("SELECT * FROM " + name + " WHERE id IN (<ids>)")
              .bindList("ids", wanted.subList(from, Math.min(wanted.size(), from + IDS_A_QUERY))),
          ids,
          each);
    }
  }

  private void read(Query query, Map<String, Id> ids, Consumer<Entity> each) {
    query
        .setFetchSize(Database.ROWS_A_FETCH)
        .map(
            (result, context) -> {
              if (result.getRow() == 1) {
                ResultRow.requireKnownColumns(
                    result, column -> column.equals("id") || columns.contains(column));
              }
              return fromRow.read(new ResultRow(result, ids));
            })
        .forEach(each);
  }

  void write(Handle handle, Change change) {
    String id = change.entity().id().value();
    if (change.after() == null) {
      handle.execute("DELETE FROM " + name + " WHERE id = ?", id);
      return;
    }
    List<@Nullable Object> values = new ArrayList<>(toRow.apply(type.cast(change.after())));
    values.add(id);
    String sql =
        change.before() == null
            ? "INSERT INTO "
                + name
                + " ("
                + String.join(", ", columns)
                + ", id) VALUES ("
                + "?, ".repeat(columns.size())
                + "?)"
            : "UPDATE " + name + " SET " + String.join(" = ?, ", columns) + " = ? WHERE id = ?";
    ResultRow.execute(handle, sql, values.toArray());
  }
}
