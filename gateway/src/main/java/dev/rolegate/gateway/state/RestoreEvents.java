package dev.rolegate.gateway.state;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditExport;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventTarget;
import java.time.Instant;

/**
 * Records in each tenant's audit log that its state comes from a backup, and what the restore
 * stops.
 */
public final class RestoreEvents {
  private RestoreEvents() {}

  /**
   * Writes the events into the backup's copy, before it is {@linkplain DatabaseCopy#disarm
   * disarmed}. Blocks.
   */
  public static void record(Database backup, Instant now) {
    new AuditLog(backup)
        .append(
            backup.select(row -> row.id("id"), "SELECT id FROM tenants").stream()
                .map(tenantId -> eventOf(backup, tenantId, now))
                .toList());
  }

  private static AuditEvent eventOf(Database backup, Id tenantId, Instant now) {
    ObjectNode after = JsonNodeFactory.instance.objectNode();
    backup
        .select(
            row -> row.text("name"),
            "SELECT name FROM buckets WHERE tenant_id = ? AND purge_at IS NOT NULL",
            tenantId)
        .forEach(after.putArray("purges_on_hold")::add);
    backup
        .select(
            row -> row.text("name"),
            "SELECT name FROM transfers WHERE tenant_id = ? AND state = ?",
            tenantId,
            Transfer.State.RUNNING.word())
        .forEach(after.putArray("transfers_stopped")::add);
    backup
        .select(
            row -> row.text("id"),
            "SELECT id FROM audit_exports WHERE tenant_id = ? AND state = ?",
            tenantId,
            AuditExport.RUNNING)
        .forEach(after.putArray("exports_failed")::add);
    return AuditEvent.ofChange(
        now,
        "database.restore",
        EventAuthor.system("database restore"),
        new EventTarget(tenantId, null, tenantId, "tenant", null),
        null,
        null,
        after);
  }
}
