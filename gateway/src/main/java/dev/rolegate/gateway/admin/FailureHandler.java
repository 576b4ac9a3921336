package dev.rolegate.gateway.admin;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.state.audit.AuditEvent;
import dev.rolegate.gateway.state.audit.AuditRecorder;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventOutcome;
import dev.rolegate.gateway.state.audit.EventTarget;
import dev.rolegate.gateway.support.problem.Problem;
import org.jspecify.annotations.Nullable;

/** Responds to the admin port's failed calls, and records the refused ones in the audit log. */
public record FailureHandler(AuditRecorder recorder, Management management) {
  /** The key that the call named may be null. */
  void answer(AdminRequest adminRequest, Throwable failure, @Nullable AccessKey named) {
    Problem problem = ProblemDocuments.problemOf(adminRequest.context, failure);
    if (problem.type() == Problem.Type.FORBIDDEN
        || problem.type() == Problem.Type.TOO_MANY
        || (problem.type() == Problem.Type.UNAUTHENTICATED && !adminRequest.recordsOwnRefusal)) {
      Caller caller = adminRequest.caller;
      recorder.recordRefusal(
          caller != null ? caller.senderId() : adminRequest.received.client(),
          caller != null ? caller.account().tenantId() : null,
          eventOf(adminRequest, problem, caller, named));
    }
    ProblemDocuments.send(adminRequest.context, problem);
  }

  private AuditEvent eventOf(
      AdminRequest adminRequest,
      Problem problem,
      @Nullable Caller caller,
      @Nullable AccessKey named) {
    World world = management.state().world();
    AccessKey key = caller != null ? caller.key() : named;
    Account account =
        caller != null
            ? caller.account()
            : named == null ? null : world.find(Account.class, named.accountId()).orElse(null);
    Tenant tenant =
        account != null
            ? world.get(Tenant.class, account.tenantId())
            : world.tenant(Tenant.FIRST).orElseThrow();
    EventAuthor author =
        caller != null && world.find(Account.class, caller.account().id()).isPresent()
            ? caller.asAuthor(world, tenant.id(), adminRequest.origin)
            : EventAuthor.unverified(key, adminRequest.origin);
    ObjectNode details =
        JsonNodeFactory.instance
            .objectNode()
            .put("status", problem.type().status())
            .put("route", adminRequest.head().method() + " " + pathOf(adminRequest, key))
            .put("reason", EventTarget.cut(problem.getMessage()));
    return new AuditEvent(
        management.now(),
        "api.call",
        EventOutcome.REFUSED,
        author,
        EventTarget.of(world, tenant),
        null,
        details);
  }

  /**
   * The path to record. An unauthenticated call whose key id may have been another tenant's could
   * contain that tenant's names, so only its route is recorded.
   */
  private static String pathOf(AdminRequest adminRequest, @Nullable AccessKey key) {
    return adminRequest.caller != null || (key != null && key.idGenerated())
        ? EventTarget.cut(adminRequest.head().path())
        : adminRequest.route;
  }
}
