package dev.rolegate.gateway.state.audit;

import dev.rolegate.authz.model.Id;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An export of audit events to a bucket, and its progress.
 *
 * @param lastNumber the number of the last event written
 * @param error why it failed
 */
public record AuditExport(
    Id id,
    Request request,
    String state,
    long lastNumber,
    long events,
    long objects,
    @Nullable String error) {
  public static final String RUNNING = "running";
  public static final String DONE = "done";
  public static final String FAILED = "failed";

  /**
   * What was asked for.
   *
   * @param scopeId the tenant, project or resource whose events it holds
   * @param prefix what the key of each of its objects starts with
   */
  public record Request(
      Id tenantId,
      Id scopeId,
      Id accountId,
      Id bucketId,
      String bucket,
      String prefix,
      Instant createdAt,
      @Nullable Instant since,
      Instant until) {}

  public String nextKey() {
    return request.prefix() + "%06d.jsonl".formatted(objects + 1);
  }

  public AuditExport afterObject(long last, int count, boolean more) {
    return new AuditExport(
        id, request, more ? RUNNING : DONE, last, events + count, objects + 1, null);
  }

  public AuditExport failed(String why) {
    return new AuditExport(id, request, FAILED, lastNumber, events, objects, why);
  }
}
