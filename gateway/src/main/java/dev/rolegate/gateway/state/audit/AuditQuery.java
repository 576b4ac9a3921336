package dev.rolegate.gateway.state.audit;

import dev.rolegate.authz.model.Id;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A search in one tenant's events.
 *
 * @param scopes the tenant, or the projects and resources, whose events may be seen; never empty
 */
public record AuditQuery(
    Id tenantId,
    Set<Id> scopes,
    @Nullable Instant since,
    @Nullable Instant until,
    Map<Field, String> terms,
    boolean newestFirst) {
  /** The fields that a search can filter on. */
  public enum Field {
    ACCOUNT,
    RESOURCE,
    /** Matches by prefix. */
    KEY,
    /** Matches the whole action, or its first word. */
    ACTION,
    OUTCOME,
    REQUEST_ID;

    public String word() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
