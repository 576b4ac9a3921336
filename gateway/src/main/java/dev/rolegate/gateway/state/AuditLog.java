package dev.rolegate.gateway.state;

import dev.rolegate.gateway.audit.AuditExport;
import dev.rolegate.gateway.audit.Event;
import dev.rolegate.gateway.audit.Search;
import dev.rolegate.gateway.audit.Target;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jspecify.annotations.Nullable;

/**
 * The stored audit events, numbered in the order in which they became visible. Every method blocks.
 */
public record AuditLog(Database database) {
  private static final int ROWS_A_STATEMENT = 1000;

  /** A page ends with the event that takes it past this. */
  private static final int MAX_PAGE_CHARS = 8 << 20;

  /** An event's number, and its JSON. */
  public record Entry(long number, String json) {}

  /** Some events in the order asked for, and whether more follow. */
  public record Found(List<Entry> entries, boolean more) {}

  public void append(List<Event> events) {
    database.write(
        handle -> {
          append(handle, events);
          return true;
        });
  }

  static void append(Handle handle, List<Event> events) {
    if (events.isEmpty()) {
      return;
    }
    handle.execute("UPDATE audit_sequence SET number = number + ?", events.size());
    long number =
        handle.select("SELECT number FROM audit_sequence").mapTo(Long.class).one() - events.size();
    try (PreparedBatch batch =
        handle.prepareBatch(
            "INSERT INTO audit_events (number, event, happened_at, is_change, tenant_id,"
                + " project_id, resource_id, resource, object_key, account, action, outcome,"
                + " request_id) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")) {
      for (Event event : events) {
        Target target = event.target();
        batch.add(
            Row.toSql(
                ++number,
                event.toJson(number),
                event.time(),
                event.isChange(),
                target.tenantId(),
                target.projectId(),
                target.resourceId(),
                storable(target.resource()),
                target.key() == null ? null : storable(target.key()),
                event.author().account(),
                event.action(),
                event.outcome().word(),
                event.author().origin().requestId()));
        if (batch.size() >= ROWS_A_STATEMENT) {
          batch.execute();
        }
      }
      batch.execute();
    }
  }

  /** The events that match, from the one after {@code position} in the search's order. */
  public Found find(Search search, long position, int limit) {
    List<String> conditions = new ArrayList<>();
    List<Object> arguments = new ArrayList<>();
    BiConsumer<String, @Nullable Object> where =
        (condition, value) -> {
          if (value != null) {
            conditions.add(condition);
            condition
                .chars()
                .filter(c -> c == '?')
                .forEach(
                    mark -> arguments.add(value instanceof String text ? storable(text) : value));
          }
        };
    where.accept("tenant_id = ?", search.tenantId());
    where.accept(search.newestFirst() ? "number < ?" : "number > ?", position);
    where.accept("happened_at >= ?", search.since());
    where.accept("happened_at < ?", search.until());
    search.terms().forEach((field, value) -> where.accept(conditionOn(field), value));
    if (!search.scopes().contains(search.tenantId())) {
      String marks = String.join(", ", Collections.nCopies(search.scopes().size(), "?"));
      conditions.add("(project_id IN (" + marks + ") OR resource_id IN (" + marks + "))");
      arguments.addAll(search.scopes());
      arguments.addAll(search.scopes());
    }
    String sql =
        "SELECT number, event FROM audit_events WHERE "
            + String.join(" AND ", conditions)
            + " ORDER BY number"
            + (search.newestFirst() ? " DESC" : "")
            + " LIMIT "
            + (limit + 1);
    return database.read(
        handle ->
            database.snapshot(
                handle,
                reading ->
                    reading
                        .select(sql, Row.toSql(arguments.toArray()))
                        .setFetchSize(100)
                        .map((result, context) -> new Entry(result.getLong(1), result.getString(2)))
                        .withIterator(rows -> page(rows, limit))));
  }

  /**
   * Removes the events before the instant, and those of requests that are not among the last {@code
   * most} events. A flood of requests thus never pushes a change out.
   */
  public void expire(Instant before, long most) {
    long last =
        database.select(row -> row.number("number"), "SELECT number FROM audit_sequence").get(0);
    remove("happened_at < ?", before);
    remove("NOT is_change AND number <= ?", last - most);
    database.execute(
        "DELETE FROM audit_exports WHERE created_at < ? AND state <> ?",
        before,
        AuditExport.RUNNING);
  }

  /** In small steps, so that no change waits long. */
  private void remove(String condition, Object bound) {
    while (!Thread.currentThread().isInterrupted()
        && database.execute(
                "DELETE FROM audit_events WHERE number IN (SELECT number FROM audit_events WHERE "
                    + condition
                    + " LIMIT "
                    + ROWS_A_STATEMENT
                    + ")",
                bound)
            == ROWS_A_STATEMENT) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }

  private static String conditionOn(Search.Field field) {
    return switch (field) {
      case ACCOUNT -> "account = ?";
      case RESOURCE -> "resource = ?";
      case OUTCOME -> "outcome = ?";
      case REQUEST_ID -> "request_id = ?";
      case ACTION -> "substr(action || '.', 1, length(?) + 1) = ? || '.'";
      case KEY -> "substr(object_key, 1, length(?)) = ?";
    };
  }

  private static Found page(Iterator<Entry> rows, int limit) {
    List<Entry> entries = new ArrayList<>();
    long chars = 0;
    while (entries.size() < limit && chars < MAX_PAGE_CHARS && rows.hasNext()) {
      Entry entry = rows.next();
      entries.add(entry);
      chars += entry.json().length();
    }
    return new Found(entries, rows.hasNext());
  }

  /** PostgreSQL's text cannot hold a NUL. */
  private static String storable(String text) {
    return text.replace('\0', '\uFFFD');
  }
}
