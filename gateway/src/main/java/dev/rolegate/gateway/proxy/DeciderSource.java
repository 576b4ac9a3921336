package dev.rolegate.gateway.proxy;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.error.S3Exception;
import io.vertx.core.Future;
import java.time.Clock;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** Supplies a {@link Decider} for the current access model. */
record DeciderSource(WorldSource worlds, Clock clock) {
  private static final int BRIEF_MILLIS = 100;

  /**
   * Runs a step that has no side effects. A missing key, bucket or permission may have just been
   * created on another replica, so after such a refusal this replica catches up and runs the step
   * again.
   */
  <T> Future<T> decide(Function<Decider, T> step) {
    World known = worlds.current();
    try {
      return Future.succeededFuture(step.apply(new Decider(known, clock.instant())));
    } catch (S3Exception refusal) {
      return afterCatchingUp(refusal, known).map(step);
    }
  }

  /** The same for a step that completes later. */
  <T> Future<T> decideLater(Function<Decider, Future<T>> step) {
    World known = worlds.current();
    return step.apply(new Decider(known, clock.instant()))
        .recover(failure -> afterCatchingUp(failure, known).compose(step));
  }

  Decider current() {
    return new Decider(worlds.current(), clock.instant());
  }

  /**
   * Completes once other replicas' changes are here, or without them if the database is slow. A
   * token that is compared with outdated memberships could seem to change nothing.
   */
  Future<Boolean> afterBriefCatchUp() {
    return worlds.mayLag()
        ? EventLoop.await(
            worlds
                .caughtUp()
                .thenApply(done -> true)
                .toCompletableFuture()
                .completeOnTimeout(false, BRIEF_MILLIS, TimeUnit.MILLISECONDS))
        : Future.succeededFuture(true);
  }

  /** Fails with the given failure, unless it is a refusal and the access model has changed. */
  private Future<Decider> afterCatchingUp(Throwable failure, World known) {
    boolean mayPass =
        failure instanceof TokenRefusedException
            || (failure instanceof S3Exception error
                && (error.isRefusal() || error.status() == 404));
    if (!worlds.mayLag() || !mayPass) {
      return Future.failedFuture(failure);
    }
    return EventLoop.await(worlds.caughtUp())
        .compose(
            caughtUp -> {
              World current = worlds.current();
              return current == known
                  ? Future.failedFuture(failure)
                  : Future.succeededFuture(new Decider(current, clock.instant()));
            });
  }
}
