package dev.rolegate.gateway.manage;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Delegation;
import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.ResourceNames;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.UserLink;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.ConsoleSignIns;
import dev.rolegate.gateway.state.ModelTransaction;
import dev.rolegate.gateway.state.audit.ChangeEvents;
import dev.rolegate.gateway.state.audit.DecidingGrant;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Clock;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs management actions on behalf of callers. Each change and its audit events are stored in one
 * transaction.
 */
public record Management(AccessState state, Clock clock) {
  /** One action on a draft. The actor sees the draft as it changes. */
  public interface Act<T> {
    T on(Draft draft, Actor actor);
  }

  /** An action that stores more than the access model. */
  public interface WiderAct<T> {
    T on(ModelTransaction transaction, Actor actor);
  }

  /** The caller in the current world. */
  public Actor actor(Requester requester) {
    return actorIn(state.world(), requester, (resourceId, decidedBy) -> {});
  }

  /** The caller, even under a boundary. Use it only to tell them about themselves. */
  public Actor self(Requester requester) {
    return callerIn(state.world(), requester, (resourceId, decidedBy) -> {});
  }

  /** Applies the action's changes atomically. Blocks. */
  public <T> T change(Requester requester, Act<T> act) {
    return transact(requester, (transaction, actor) -> act.on(transaction.draft(), actor));
  }

  public <T> T transact(Requester requester, WiderAct<T> act) {
    return transactAsSelf(
        requester, (transaction, actor) -> act.on(transaction, unbounded(actor, requester)));
  }

  /** Takes a caller under a boundary too. Use it only to sign them in and out. */
  public <T> T transactAsSelf(Requester requester, WiderAct<T> act) {
    return state.change(
        transaction -> {
          Draft draft = transaction.draft();
          World before = draft.snapshot();
          DecidingGrants decidingGrants = new DecidingGrants(draft);
          Actor actor = callerIn(draft.view(), requester, decidingGrants::note);
          T result = keepingAnAdmin(actor, () -> act.on(transaction, actor));
          SessionActions.followChanges(draft, actor.now());
          record(
              transaction,
              before,
              tenantId -> actor.caller().asAuthor(before, tenantId, requester.origin()),
              actor.account().tenantId(),
              decidingGrants);
          new NameReuseTracker(transaction, new Decider(before, actor.now()), actor.account())
              .note();
          return result;
        });
  }

  /**
   * Makes a change without authorization, for a job or for an operator on the gateway's machine.
   */
  public <T> T changeAsSystem(String job, Function<Draft, T> edit) {
    return changeAs(EventAuthor.system(job), null, edit);
  }

  /** Records a change that was authorized earlier, and that the store has already carried out. */
  public <T> T changeAs(
      EventAuthor author, @Nullable DecidingGrant decidedBy, Function<Draft, T> edit) {
    return state.change(
        transaction -> {
          World before = transaction.draft().snapshot();
          DecidingGrants decidingGrants = new DecidingGrants(transaction.draft());
          if (decidedBy != null) {
            decidingGrants.note(null, decidedBy);
          }
          T result = edit.apply(transaction.draft());
          record(transaction, before, tenantId -> author, null, decidingGrants);
          new NameReuseTracker(transaction, new Decider(before, now()), null).note();
          return result;
        });
  }

  /** Stores what a person's token says of their user, as a change that the person has made. */
  public UserLink changeAsPerson(EventOrigin origin, Function<Draft, UserLink> edit) {
    return state.change(
        transaction -> {
          Draft draft = transaction.draft();
          World before = draft.snapshot();
          UserLink link = edit.apply(draft);
          User user = draft.view().get(User.class, link.userId());
          SessionActions.followChanges(draft, now());
          EventAuthor author =
              new EventAuthor(ResourceNames.of(draft.view(), user), user.id(), null, origin);
          record(transaction, before, tenantId -> author, null, new DecidingGrants(draft));
          new NameReuseTracker(transaction, new Decider(before, now()), user).note();
          return link;
        });
  }

  /** A dry run: performs every check of the action, and discards its changes. */
  public <T> T rehearse(Requester requester, Act<T> act) {
    Draft draft = new Draft(state.world());
    Actor actor = actorIn(draft.view(), requester, (resourceId, decidedBy) -> {});
    return keepingAnAdmin(actor, () -> act.on(draft, actor));
  }

  /** The current time, truncated to the precision that is stored. */
  public Instant now() {
    return clock.instant().truncatedTo(ChronoUnit.MILLIS);
  }

  private void record(
      ModelTransaction transaction,
      World before,
      Function<Id, EventAuthor> author,
      @Nullable Id home,
      DecidingGrants decidingGrants) {
    World after = transaction.draft().view();
    ChangeEvents events = new ChangeEvents(before, after, now());
    List<Change> changes = transaction.draft().changes();
    Map<Id, Set<DecidingGrant>> byEntity = new LinkedHashMap<>();
    for (int i = 0; i < changes.size(); i++) {
      Entity entity = changes.get(i).entity();
      decidingGrants
          .of(i, entity)
          .ifPresent(byEntity.computeIfAbsent(entity.id(), id -> new LinkedHashSet<>())::add);
    }
    // Revoking a key and blocking its user may both end the same sign-in.
    Set<ConsoleSignIns.SignIn> ended = new HashSet<>();
    byEntity.forEach(
        (id, found) -> {
          events.of(id, author, home, List.copyOf(found)).forEach(transaction::record);
          Change change =
              new Change(
                  before.find(Entity.class, id).orElse(null),
                  after.find(Entity.class, id).orElse(null));
          for (ConsoleSignIns.SignIn signIn :
              ConsoleSignIns.endedBy(transaction, change, events.now())) {
            if (ended.add(signIn)) {
              transaction.record(
                  new SignInEvents(before, events.now())
                      .ended(signIn, author, found.stream().findFirst().orElse(null)));
            }
          }
        });
  }

  private static <T> T keepingAnAdmin(Actor actor, Supplier<T> act) {
    Delegation delegation = new Delegation(actor.decider());
    boolean hadAdmin = delegation.hasLastingAdmin(actor.tenant());
    T result = act.get();
    if (hadAdmin && !delegation.hasLastingAdmin(actor.tenant())) {
      throw Problem.conflict(
          "this would leave the tenant with no admin whose membership and active key never expire:"
              + " keep one, or make another first");
    }
    return result;
  }

  private Actor actorIn(World world, Requester requester, BiConsumer<Id, DecidingGrant> witness) {
    return unbounded(callerIn(world, requester, witness), requester);
  }

  /** An S3 request has been held against the caller's boundaries. Nothing else can be. */
  private static Actor unbounded(Actor actor, Requester requester) {
    return requester.origin().via().equals("s3") ? actor : actor.requireNoBoundary();
  }

  /**
   * Looks the credential up again, because it may have been revoked while the action was waiting.
   */
  private Actor callerIn(World world, Requester requester, BiConsumer<Id, DecidingGrant> witness) {
    Instant now = now();
    Caller current =
        requester
            .caller()
            .in(world, now)
            .orElseThrow(
                () ->
                    new Problem(
                        Problem.Type.UNAUTHENTICATED,
                        requester.caller().session() == null
                            ? "the access key has been revoked"
                            : "the session has ended"));
    return new Actor(current, new Decider(world, now), witness);
  }
}
