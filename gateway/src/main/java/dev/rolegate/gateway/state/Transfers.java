package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The stored transfers. Every method blocks. */
public record Transfers(Database database) {
  private static final List<String> CHANGING =
      List.of(
          "version",
          "account_id",
          "borrower_id",
          "from_bucket_id",
          "from_prefix",
          "to_bucket_id",
          "to_prefix",
          "overwrites",
          "overwrites_newer",
          "deletes_extra",
          "copies_tags",
          "repetition",
          "idle_iterations",
          "interval_seconds",
          "bytes_a_second",
          "requests_a_second",
          "workers",
          "state",
          "remark",
          "next_at",
          "idle_count");

  /** Stores a new transfer, or a person's change to one. */
  public static void put(ModelTransaction transaction, Transfer transfer) {
    Transfer.Plan plan = transfer.plan();
    Transfer.Status status = transfer.status();
    ResultRow.execute(
        transaction.handle,
        "INSERT INTO transfers (id, tenant_id, project_id, name, created_at, busy, "
            + String.join(", ", CHANGING)
            + ") VALUES (?, ?, ?, ?, ?, ?"
            + ", ?".repeat(CHANGING.size())
            + ") ON CONFLICT (id) DO UPDATE SET "
            + CHANGING.stream()
                .map(column -> column + " = excluded." + column)
                .collect(Collectors.joining(", ")),
        transfer.id(),
        transfer.tenantId(),
        transfer.projectId(),
        transfer.name(),
        transfer.createdAt(),
        false,
        transfer.version(),
        plan.accountId(),
        plan.borrowerId(),
        plan.from().bucketId(),
        plan.from().prefix(),
        plan.to().bucketId(),
        plan.to().prefix(),
        plan.overwrite() != Transfer.Overwrite.NEVER,
        plan.overwrite() == Transfer.Overwrite.IF_DIFFERENT,
        plan.deletesExtra(),
        plan.copiesTags(),
        plan.schedule().repetition().word(),
        plan.schedule().idleIterations(),
        plan.schedule().interval().toSeconds(),
        plan.pace().bytesASecond(),
        plan.pace().requestsASecond(),
        plan.pace().workers(),
        status.state().word(),
        status.remark(),
        status.nextAt(),
        status.idleCount());
  }

  public static void remove(ModelTransaction transaction, Transfer transfer) {
    ResultRow.execute(transaction.handle, "DELETE FROM transfers WHERE id = ?", transfer.id());
  }

  public List<Transfer> in(Id tenantId) {
    return database.select(
        Transfers::read, "SELECT * FROM transfers WHERE tenant_id = ?", tenantId);
  }

  public Optional<Transfer> find(Id tenantId, String nameOrId) {
    String text = nameOrId.replace('\0', '?');
    return database
        .select(
            Transfers::read,
            "SELECT * FROM transfers WHERE tenant_id = ? AND (name = ? OR id = ?)",
            tenantId,
            text,
            text)
        .stream()
        .findFirst();
  }

  /** The transfers that are due or in progress, most overdue first. */
  public List<Transfer> dueOrBusy(Instant now) {
    return database.select(
        Transfers::read,
        "SELECT * FROM transfers WHERE busy OR (state = ? AND next_at <= ?) ORDER BY next_at",
        Transfer.State.RUNNING.word(),
        now);
  }

  public Verifications verifications() {
    return new Verifications(database);
  }

  public UnconfirmedCopies unconfirmedCopies() {
    return new UnconfirmedCopies(database);
  }

  /**
   * Stores a run's status. If a person has changed the transfer since, it does nothing and returns
   * false.
   */
  public boolean report(Transfer transfer, Transfer.Status status) {
    return database.execute(
            "UPDATE transfers SET state = ?, remark = ?, next_at = ?, idle_count = ?, busy = ?"
                + " WHERE id = ? AND version = ?",
            status.state().word(),
            status.remark(),
            status.nextAt(),
            status.idleCount(),
            status.busy(),
            transfer.id(),
            transfer.version())
        == 1;
  }

  public void release(Transfer transfer) {
    database.execute("UPDATE transfers SET busy = ? WHERE id = ?", false, transfer.id());
  }

  static Transfer read(ResultRow row) throws SQLException {
    Transfer.Plan plan =
        new Transfer.Plan(
            row.id("account_id"),
            row.optionalId("borrower_id"),
            new Transfer.Side(row.id("from_bucket_id"), row.text("from_prefix")),
            new Transfer.Side(row.id("to_bucket_id"), row.text("to_prefix")),
            row.flag("overwrites_newer")
                ? Transfer.Overwrite.IF_DIFFERENT
                : row.flag("overwrites") ? Transfer.Overwrite.IF_NEWER : Transfer.Overwrite.NEVER,
            row.flag("deletes_extra"),
            row.flag("copies_tags"),
            new Transfer.Schedule(
                row.word("repetition", Transfer.Repetition.class),
                row.number("idle_iterations"),
                Duration.ofSeconds(row.number("interval_seconds"))),
            new Transfer.Pace(
                row.number("bytes_a_second"),
                row.number("requests_a_second"),
                (int) row.number("workers")));
    return new Transfer(
        row.id("id"),
        row.id("tenant_id"),
        row.id("project_id"),
        row.text("name"),
        row.instant("created_at"),
        row.number("version"),
        plan,
        new Transfer.Status(
            row.word("state", Transfer.State.class),
            row.optionalText("remark"),
            row.instant("next_at"),
            row.number("idle_count"),
            row.flag("busy")));
  }
}
