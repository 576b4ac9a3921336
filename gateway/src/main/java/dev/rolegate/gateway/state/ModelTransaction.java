package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Draft;
import dev.rolegate.gateway.state.audit.AuditEvent;
import java.util.ArrayList;
import java.util.List;
import org.jdbi.v3.core.Handle;

/** One change in progress. Everything that it collects is stored atomically. */
public final class ModelTransaction {
  final Handle handle;
  final List<AuditEvent> events = new ArrayList<>();
  private final Draft draft;
  private String masterKeyId;

  ModelTransaction(Handle handle, ModelRevisions.Stored base) {
    this.handle = handle;
    this.draft = new Draft(base.world());
    this.masterKeyId = base.head().masterKeyId();
  }

  public Draft draft() {
    return draft;
  }

  public void record(AuditEvent event) {
    events.add(event);
  }

  /** Empty until the first start. */
  public String masterKeyId() {
    return masterKeyId;
  }

  public void sealUnder(String keyId) {
    masterKeyId = keyId;
  }

  public void setFact(String name, String value) {
    Database.setFact(handle, name, value);
  }
}
