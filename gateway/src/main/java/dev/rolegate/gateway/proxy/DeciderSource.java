package dev.rolegate.gateway.proxy;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.error.S3Exception;
import io.vertx.core.Future;
import java.time.Clock;
import java.util.function.Function;

/** Supplies a {@link Decider} for the current access model. */
record DeciderSource(WorldSource worlds, Clock clock) {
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
      if (!worlds.mayLag() || (refusal.status() != 403 && refusal.status() != 404)) {
        throw refusal;
      }
      return EventLoop.await(worlds.caughtUp())
          .map(
              caughtUp -> {
                World current = worlds.current();
                if (current == known) {
                  throw refusal;
                }
                return step.apply(new Decider(current, clock.instant()));
              });
    }
  }
}
