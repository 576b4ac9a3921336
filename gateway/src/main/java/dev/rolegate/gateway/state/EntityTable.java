package dev.rolegate.gateway.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;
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
    RowReader<T> fromRow) {

  /** Makes an entity of a row. */
  interface RowReader<T> {
    T read(Row row) throws SQLException;
  }

  /**
   * The current row of a result, in the model's types.
   *
   * @param ids those read so far, so that each is held once and compares by identity
   */
  record Row(ResultSet result, Map<String, Id> ids) {
    /** By bytes, which SQLite's driver hands over in half the time. */
    String text(String column) throws SQLException {
      return new String(result.getBytes(column), UTF_8);
    }

    @Nullable String optionalText(String column) throws SQLException {
      return result.getString(column);
    }

    boolean flag(String column) throws SQLException {
      return result.getBoolean(column);
    }

    Id id(String column) throws SQLException {
      return ids.computeIfAbsent(text(column), Id::new);
    }

    @Nullable Id optionalId(String column) throws SQLException {
      return result.getObject(column) == null ? null : id(column);
    }

    Instant instant(String column) throws SQLException {
      return Instant.ofEpochMilli(result.getLong(column));
    }

    @Nullable Instant optionalInstant(String column) throws SQLException {
      Instant instant = instant(column);
      return result.wasNull() ? null : instant;
    }
  }

  void readAll(Handle handle, Map<String, Id> ids, Consumer<Entity> each) {
    handle
        .createQuery("SELECT * FROM " + name)
        .map((result, context) -> fromRow.read(new Row(result, ids)))
        .forEach(each);
  }

  void write(Handle handle, Change change) {
    String id = change.entity().id().value();
    if (change.after() == null) {
      handle.execute("DELETE FROM " + name + " WHERE id = ?", id);
      return;
    }
    List<@Nullable Object> values = new ArrayList<>();
    toRow.apply(type.cast(change.after())).forEach(value -> values.add(toSql(value)));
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
    handle.execute(sql, values.toArray());
  }

  private static @Nullable Object toSql(@Nullable Object value) {
    if (value instanceof Instant instant) {
      return instant.toEpochMilli();
    }
    return value instanceof Id id ? id.value() : value;
  }
}
