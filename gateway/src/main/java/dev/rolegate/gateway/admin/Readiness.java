package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.replica.Follower;
import dev.rolegate.gateway.store.StoreBuckets;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Whether requests can be served, and if not, why. For the admin port's event loop. */
public final class Readiness {
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final int PATIENCE_SECONDS = 3;

  private final Follower follower;
  private final StoreBuckets store;
  private final BooleanSupplier stopping;
  private @Nullable Future<Boolean> latest;
  private long checkedAt;

  public Readiness(Follower follower, StoreBuckets store, BooleanSupplier stopping) {
    this.follower = follower;
    this.store = store;
    this.stopping = stopping;
  }

  /**
   * {@code ready}, or {@code degraded} while S3 is served without the database. Otherwise it fails
   * with the cause.
   */
  Future<String> check() {
    if (stopping.getAsBoolean()) {
      return Future.failedFuture(Problem.unavailable("the gateway is stopping"));
    }
    return storeAnswers()
        .timeout(PATIENCE_SECONDS, TimeUnit.SECONDS)
        .otherwise(false)
        .map(
            answers -> {
              if (follower.current().tenant(Tenant.FIRST).isEmpty()) {
                throw Problem.unavailable("the gateway is starting");
              }
              if (!answers) {
                throw Problem.unavailable("the gateway's store does not answer");
              }
              return follower.isFailing() ? "degraded" : "ready";
            });
  }

  /**
   * The route is unsigned, so however often it is asked, the store is asked once a second at most.
   */
  private Future<Boolean> storeAnswers() {
    if (latest == null || (latest.isComplete() && System.nanoTime() - checkedAt > FRESH_NANOS)) {
      latest =
          requireNonNull(Vertx.currentContext())
              .executeBlocking(
                  () -> {
                    store.check();
                    return true;
                  },
                  false)
              .onComplete(done -> checkedAt = System.nanoTime());
    }
    return latest;
  }
}
