package dev.rolegate.gateway.auditing;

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
import dev.rolegate.gateway.audit.AuditExport;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.audit.Event;
import dev.rolegate.gateway.audit.Ground;
import dev.rolegate.gateway.audit.Origin;
import dev.rolegate.gateway.audit.Outcome;
import dev.rolegate.gateway.audit.Target;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The audit events of one step of an export. Its writes are recorded as a client's would be. */
record ExportEvents(AuditExport export, Decider decider) {
  Event refused(Question question, String reason) {
    return upload(
        question,
        Outcome.REFUSED,
        details().put("error", "AccessDenied").put("reason", Target.cut(reason)));
  }

  /**
   * Empty unless the bucket's mode asks for it.
   *
   * @param failure null if the object was written
   */
  Optional<Event> written(Question question, @Nullable String failure) {
    if (!(question.resource() instanceof Bucket bucket) || !bucket.audit().records(true)) {
      return Optional.empty();
    }
    return Optional.of(
        failure == null
            ? upload(question, Outcome.ALLOWED, details())
            : upload(question, Outcome.FAILED, details().put("reason", Target.cut(failure))));
  }

  /**
   * The export has ended for good.
   *
   * @param error null if it has written its last object
   */
  Event ended(@Nullable String error) {
    World world = decider.world();
    AuditExport.Order order = export.order();
    ObjectNode fields = details().put("id", export.id().value());
    return Event.ofChange(
        decider.now(),
        "audit-export.update",
        Author.system(via()),
        Target.of(
            world,
            world
                .find(Resource.class, order.scopeId())
                .orElseGet(() -> world.resource(order.tenantId()))),
        null,
        fields.deepCopy().put("state", export.state()),
        error == null
            ? fields.put("state", AuditExport.DONE)
            : fields.put("state", AuditExport.FAILED).put("error", error));
  }

  private Event upload(Question question, Outcome outcome, ObjectNode details) {
    World world = decider.world();
    Account account = requireNonNull(question.account());
    return new Event(
        decider.now(),
        "s3.PutObject",
        outcome,
        new Author(
            ResourceNames.of(world, account), account.id(), null, new Origin(via(), null, null)),
        Target.of(world, question.resource()).withKey(export.nextKey()),
        outcome == Outcome.REFUSED ? null : Ground.of(decider, question),
        details);
  }

  private String via() {
    return "audit-export/" + export.id();
  }

  private static ObjectNode details() {
    return JsonNodeFactory.instance.objectNode();
  }
}
