package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditExport;
import dev.rolegate.gateway.state.audit.AuditQuery;
import dev.rolegate.gateway.state.audit.EventTarget;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.statement.PreparedBatch;
import org.jspecify.annotations.Nullable;

/**
 * The stored audit events, numbered in the order in which they became visible. Every method blocks.
 */
public final class AuditLog {
  /**
   * A search scans this many event numbers at a time, and only two scans run at once. Searches
   * therefore take turns, and leave connections for other work.
   */
  private static final int NUMBERS_A_SCAN = 50_000;

  private static final int SCANS_AT_ONCE = 2;
  private static final int ROWS_A_STATEMENT = 1000;

  /** A page ends with the event that takes it past this size. */
  private static final int MAX_PAGE_CHARS = 8 << 20;

  /**
   * Matches events from outside the tenant. It must equal the condition of the index
   * audit_events_of_strangers.
   */
  private static final String OF_A_STRANGER = "account IN ('outsider', 'unverified', 'anonymous')";

  /** An event's number, and its JSON. */
  public record Entry(long number, String json) {}

  /** A page of events in the requested order, and whether more follow. */
  public record Found(List<Entry> entries, boolean more) {}

  private final Database database;
  private final Semaphore scans = new Semaphore(SCANS_AT_ONCE, true);

  public AuditLog(Database database) {
    this.database = database;
  }

  public void append(List<AuditEvent> events) {
    database.write(
        handle -> {
          append(handle, events);
          return true;
        });
  }

  static void append(Handle handle, List<AuditEvent> events) {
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
      for (AuditEvent event : events) {
        EventTarget target = event.target();
        batch.add(
            ResultRow.toSql(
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

  /** The matching events that come after {@code position} in the search's order. */
  public Found find(AuditQuery search, long position, int limit) {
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
            + " AND number BETWEEN ? AND ? ORDER BY number"
            + (search.newestFirst() ? " DESC" : "")
            + " LIMIT "
            + (limit + 1);
    long oldest = number("SELECT min(number) AS number FROM audit_events");
    long newest = number("SELECT number FROM audit_sequence");
    long low = search.newestFirst() ? oldest : Math.max(oldest, position + 1);
    long high = search.newestFirst() ? Math.min(newest, position - 1) : newest;
    List<Entry> entries = new ArrayList<>();
    for (long done = 0; done <= high - low; done += NUMBERS_A_SCAN) {
      long from =
          search.newestFirst() ? Math.max(low, high - done - NUMBERS_A_SCAN + 1) : low + done;
      long to = search.newestFirst() ? high - done : Math.min(high, from + NUMBERS_A_SCAN - 1);
      if (scan(
          sql, Stream.concat(arguments.stream(), Stream.of(from, to)).toArray(), entries, limit)) {
        return new Found(entries, true);
      }
    }
    return new Found(entries, false);
  }

  /** Adds events to the page, and returns whether one did not fit. */
  private boolean scan(String sql, Object[] arguments, List<Entry> entries, int limit) {
    scans.acquireUninterruptibly();
    try {
      return database.read(
          handle ->
              database.snapshot(
                  handle,
                  reading ->
                      reading
                          .select(sql, ResultRow.toSql(arguments))
                          .setFetchSize(100)
                          .map(
                              (result, context) ->
                                  new Entry(result.getLong(1), result.getString(2)))
                          .withIterator(rows -> fill(entries, rows, limit))));
    } finally {
      scans.release();
    }
  }

  /** Runs a query for one number. Returns 0 if there is none. */
  private long number(String sql, Object... arguments) {
    return database.select(row -> row.number("number"), sql, arguments).stream()
        .findFirst()
        .orElse(0L);
  }

  /**
   * Removes events older than the instant, and request events that are not among their tenant's
   * last {@code most}. A flood of requests therefore removes no change event and nothing of another
   * tenant. Events from outside a tenant never displace those of its own accounts.
   */
  public void expire(Instant before, long most) {
    remove("happened_at < ?", before);
    for (Id tenantId : database.select(row -> row.id("id"), "SELECT id FROM tenants")) {
      long surplus = lastBeyond(tenantId, most);
      if (surplus > 0) {
        remove(
            "tenant_id = ? AND number <= ? AND NOT is_change AND " + OF_A_STRANGER,
            tenantId,
            surplus);
        long strangers =
            number(
                "SELECT count(*) AS number FROM audit_events WHERE tenant_id = ? AND "
                    + OF_A_STRANGER,
                tenantId);
        remove(
            "tenant_id = ? AND number <= ? AND NOT is_change",
            tenantId,
            lastBeyond(tenantId, most + strangers));
      }
    }
    database.execute(
        "DELETE FROM audit_exports WHERE created_at < ? AND state <> ?",
        before,
        AuditExport.RUNNING);
  }

  /**
   * The number of the tenant's newest event that has this many events after it, or 0 if there is
   * none.
   */
  private long lastBeyond(Id tenantId, long count) {
    return number(
        "SELECT number FROM audit_events WHERE tenant_id = ? ORDER BY number DESC LIMIT 1 OFFSET ?",
        tenantId,
        count);
  }

  /** Deletes in small batches, so that no change has to wait long. */
  private void remove(String condition, Object... arguments) {
    while (!Thread.currentThread().isInterrupted()
        && database.execute(
                "DELETE FROM audit_events WHERE number IN (SELECT number FROM audit_events WHERE "
                    + condition
                    + " LIMIT "
                    + ROWS_A_STATEMENT
                    + ")",
                arguments)
            == ROWS_A_STATEMENT) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }

  private static String conditionOn(AuditQuery.Field field) {
    return switch (field) {
      case ACCOUNT -> "account = ?";
      case RESOURCE -> "resource = ?";
      case OUTCOME -> "outcome = ?";
      case REQUEST_ID -> "request_id = ?";
      case ACTION -> "substr(action || '.', 1, length(?) + 1) = ? || '.'";
      case KEY -> "substr(object_key, 1, length(?)) = ?";
    };
  }

  private static boolean fill(List<Entry> entries, Iterator<Entry> rows, int limit) {
    long chars = entries.stream().mapToLong(entry -> entry.json().length()).sum();
    while (entries.size() < limit && chars < MAX_PAGE_CHARS && rows.hasNext()) {
      Entry entry = rows.next();
      entries.add(entry);
      chars += entry.json().length();
    }
    return rows.hasNext();
  }

  /** PostgreSQL's text cannot hold a NUL. */
  private static String storable(String text) {
    return text.replace('\0', '\uFFFD');
  }
}
