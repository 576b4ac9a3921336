package dev.rolegate.gateway.manage;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.state.AccessState;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** Runs management acts on behalf of callers. */
public record Management(AccessState state, Clock clock) {
  /** One act on a draft. The actor sees the draft as it changes. */
  public interface Act<T> {
    T on(Draft draft, Actor actor);
  }

  /** The caller in the current world. */
  public Actor actor(Caller caller) {
    return actorIn(state.world(), caller);
  }

  /** Makes the act's changes, all or none. Blocks. */
  public <T> T change(Caller caller, Act<T> act) {
    return state.change(draft -> run(draft, caller, act));
  }

  /** Runs the act with every check, and keeps none of its changes. */
  public <T> T rehearse(Caller caller, Act<T> act) {
    return run(new Draft(state.world()), caller, act);
  }

  /** The time, as precise as it is stored. */
  public Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MILLIS);
  }

  private <T> T run(Draft draft, Caller caller, Act<T> act) {
    Actor actor = actorIn(draft.view(), caller);
    Delegation delegation = new Delegation(actor.decider());
    boolean hadAdmin = delegation.hasLastingAdmin(actor.tenant());
    T result = act.on(draft, actor);
    if (hadAdmin && !delegation.hasLastingAdmin(actor.tenant())) {
      throw Problem.conflict(
          "this would leave the tenant with no admin whose membership and active key never expire:"
              + " keep one, or make another first");
    }
    return result;
  }

  /** The key is looked up again, as it may have been revoked while the act waited its turn. */
  private Actor actorIn(World world, Caller caller) {
    Instant now = now();
    Caller current =
        Caller.holding(caller.key().accessKeyId(), world, now)
            .filter(holder -> holder.key().id().equals(caller.key().id()))
            .orElseThrow(
                () -> new Problem(Problem.Type.UNAUTHENTICATED, "the access key has been revoked"));
    return new Actor(current, new Decider(world, now));
  }
}
