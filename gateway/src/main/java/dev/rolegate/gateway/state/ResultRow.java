package dev.rolegate.gateway.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Location;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * The current row of a result, in the model's types.
 *
 * @param ids the ids read so far, so that each is held once and can be compared by identity
 */
record ResultRow(ResultSet result, Map<String, Id> ids) {
  /** Converts a row to a value. */
  interface Reader<T> {
    T read(ResultRow row) throws SQLException;
  }

  /** Runs a query whose arguments may be of the model's types. */
  static <T> List<T> select(
      Handle handle, Reader<T> reader, String sql, @Nullable Object... arguments) {
    Map<String, Id> ids = new HashMap<>();
    return handle
        .select(sql, toSql(arguments))
        .map((result, context) -> reader.read(new ResultRow(result, ids)))
        .list();
  }

  /**
   * Runs a statement whose arguments may be of the model's types, and returns the number of rows
   * changed.
   */
  static int execute(Handle handle, String sql, @Nullable Object... arguments) {
    return handle.execute(sql, toSql(arguments));
  }

  static @Nullable Object[] toSql(@Nullable Object... values) {
    return Arrays.stream(values)
        .map(
            value ->
                value instanceof Instant instant
                    ? Long.valueOf(instant.toEpochMilli())
                    : value instanceof Id id ? id.value() : value)
        .toArray();
  }

  /** Reads text as bytes, which SQLite's driver returns in half the time. */
  String text(String column) throws SQLException {
    byte[] bytes = result.getBytes(column);
    return bytes == null ? "" : new String(bytes, UTF_8);
  }

  @Nullable String optionalText(String column) throws SQLException {
    return result.getString(column);
  }

  boolean flag(String column) throws SQLException {
    return result.getBoolean(column);
  }

  long number(String column) throws SQLException {
    return result.getLong(column);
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

  Location location() throws SQLException {
    return new Location(text("store").intern(), text("name_in_store"));
  }

  /** Reads an enum constant that is stored as a word. */
  <E extends Enum<E>> E word(String column, Class<E> type) throws SQLException {
    String word = text(column);
    String name = word.toUpperCase(Locale.ROOT).replace('-', '_');
    return Arrays.stream(type.getEnumConstants())
        .filter(constant -> constant.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new UnknownStateException(column, word));
  }

  /** Throws if the result has a column that this build does not know. */
  static void requireKnownColumns(ResultSet result, Predicate<String> known) throws SQLException {
    ResultSetMetaData columns = result.getMetaData();
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      if (!known.test(columns.getColumnName(i))) {
        throw new UnknownStateException("column", columns.getColumnName(i));
      }
    }
  }
}
