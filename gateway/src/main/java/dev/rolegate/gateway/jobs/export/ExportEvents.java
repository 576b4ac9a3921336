package dev.rolegate.gateway.jobs.export;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditExport;
import dev.rolegate.gateway.state.audit.DecidingGrant;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.state.audit.EventOutcome;
import dev.rolegate.gateway.state.audit.EventTarget;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The audit events of one step of an export. Its writes are recorded as a client's would be. */
record ExportEvents(AuditExport export, Decider decider) {
  AuditEvent refused(Question question, String reason) {
    return upload(
        question,
        EventOutcome.REFUSED,
        details().put("error", "AccessDenied").put("reason", EventTarget.cut(reason)));
  }

  /**
   * The event for one write. Empty if the bucket's audit mode does not record writes.
   *
   * @param failure null if the object was written
   */
  Optional<AuditEvent> written(Question question, @Nullable String failure) {
    if (!(question.resource() instanceof Bucket bucket) || !bucket.audit().records(true)) {
      return Optional.empty();
    }
    return Optional.of(
        failure == null
            ? upload(question, EventOutcome.ALLOWED, details())
            : upload(
                question, EventOutcome.FAILED, details().put("reason", EventTarget.cut(failure))));
  }

  /**
   * The event for an export that has failed permanently. A successful end has none, so that a
   * finished export holds the whole log.
   */
  AuditEvent failed(String error) {
    World world = decider.world();
    AuditExport.Request request = export.request();
    ObjectNode fields = details().put("id", export.id().value());
    return AuditEvent.ofChange(
        decider.now(),
        "audit-export.update",
        EventAuthor.system(via()),
        EventTarget.of(
            world,
            world
                .find(Resource.class, request.scopeId())
                .orElseGet(() -> world.resource(request.tenantId()))),
        null,
        fields.deepCopy().put("state", export.state()),
        fields.put("state", AuditExport.FAILED).put("error", error));
  }

  private AuditEvent upload(Question question, EventOutcome outcome, ObjectNode details) {
    World world = decider.world();
    Account account = requireNonNull(question.account());
    return new AuditEvent(
        decider.now(),
        "s3.PutObject",
        outcome,
        new EventAuthor(
            ResourceNames.of(world, account),
            account.id(),
            null,
            new EventOrigin(via(), null, null)),
        EventTarget.of(world, question.resource()).withKey(export.nextKey()),
        outcome == EventOutcome.REFUSED ? null : DecidingGrant.of(decider, question),
        details);
  }

  private String via() {
    return "audit-export/" + export.id();
  }

  private static ObjectNode details() {
    return JsonNodeFactory.instance.objectNode();
  }
}
