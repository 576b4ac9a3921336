package dev.rolegate.gateway.admin;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.audit.Event;
import dev.rolegate.gateway.audit.Outcome;
import dev.rolegate.gateway.audit.Recorder;
import dev.rolegate.gateway.audit.Target;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.session.Sessions;
import org.jspecify.annotations.Nullable;

/** Answers the admin port's failed calls, and tells the audit log of the refused ones. */
public record Refusals(Recorder recorder, Management management) {
  /** The key that the call named may be null. */
  @SuppressWarnings("ReferenceEquality") // A sign-in that has run out is routine.
  void answer(Visit visit, Throwable failure, @Nullable AccessKey named) {
    Problem problem = ProblemDocuments.problemOf(visit.context, failure);
    if (problem.type() == Problem.Type.FORBIDDEN
        || problem.type() == Problem.Type.TOO_MANY
        || (problem.type() == Problem.Type.UNAUTHENTICATED && !Sessions.isEnded(problem))) {
      Caller caller = visit.caller;
      recorder.recordRefusal(
          caller != null ? caller.key().id() : visit.arrival.client(),
          caller != null ? caller.account().tenantId() : null,
          eventOf(visit, problem, caller, named));
    }
    ProblemDocuments.send(visit.context, problem);
  }

  private Event eventOf(
      Visit visit, Problem problem, @Nullable Caller caller, @Nullable AccessKey named) {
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
    Author author =
        caller != null && world.find(Account.class, caller.account().id()).isPresent()
            ? Author.holding(caller.key(), world, tenant.id(), visit.origin)
            : Author.unverified(key, visit.origin);
    ObjectNode details =
        JsonNodeFactory.instance
            .objectNode()
            .put("status", problem.type().status())
            .put("route", visit.head().method() + " " + pathOf(visit, key))
            .put("reason", Target.cut(problem.getMessage()));
    return new Event(
        management.now(),
        "api.call",
        Outcome.REFUSED,
        author,
        Target.of(world, tenant),
        null,
        details);
  }

  /**
   * An unproven call under an id that may have been another tenant's may hold that tenant's names,
   * so only its route is told.
   */
  private static String pathOf(Visit visit, @Nullable AccessKey key) {
    return visit.caller != null || (key != null && key.idGenerated())
        ? Target.cut(visit.head().path())
        : visit.route;
  }
}
