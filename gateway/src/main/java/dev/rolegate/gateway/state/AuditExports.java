package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditExport;
import java.sql.SQLException;
import java.util.List;

/** The stored exports of the audit log. Every method blocks. */
public record AuditExports(Database database) {
  public static void add(ModelTransaction transaction, AuditExport export) {
    AuditExport.Request request = export.request();
    ResultRow.execute(
        transaction.handle,
        "INSERT INTO audit_exports (id, tenant_id, scope_id, account_id, bucket_id, bucket, prefix,"
            + " created_at, since, until, state, last_number, events, objects) VALUES (?, ?, ?, ?,"
            + " ?, ?, ?, ?, ?, ?, ?, 0, 0, 0)",
        export.id(),
        request.tenantId(),
        request.scopeId(),
        request.accountId(),
        request.bucketId(),
        request.bucket(),
        request.prefix(),
        request.createdAt(),
        request.since(),
        request.until(),
        export.state());
  }

  /** Stores the export's progress together with its audit events. */
  public void save(AuditExport export, List<AuditEvent> events) {
    database.write(
        handle -> {
          ResultRow.execute(
              handle,
              "UPDATE audit_exports SET state = ?, last_number = ?, events = ?, objects = ?, error"
                  + " = ? WHERE id = ?",
              export.state(),
              export.lastNumber(),
              export.events(),
              export.objects(),
              export.error(),
              export.id());
          AuditLog.append(handle, events);
          return true;
        });
  }

  public List<AuditExport> in(Id tenantId) {
    return database.select(
        AuditExports::read, "SELECT * FROM audit_exports WHERE tenant_id = ?", tenantId);
  }

  public List<AuditExport> running() {
    return database.select(
        AuditExports::read,
        "SELECT * FROM audit_exports WHERE state = ? ORDER BY created_at",
        AuditExport.RUNNING);
  }

  private static AuditExport read(ResultRow row) throws SQLException {
    return new AuditExport(
        row.id("id"),
        new AuditExport.Request(
            row.id("tenant_id"),
            row.id("scope_id"),
            row.id("account_id"),
            row.id("bucket_id"),
            row.text("bucket"),
            row.text("prefix"),
            row.instant("created_at"),
            row.optionalInstant("since"),
            row.instant("until")),
        row.text("state"),
        row.number("last_number"),
        row.number("events"),
        row.number("objects"),
        row.optionalText("error"));
  }
}
