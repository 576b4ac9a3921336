package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.store.StoreBuckets;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Whether requests can be served: the start is over, and the store answers. For the admin port's
 * event loop.
 */
final class Readiness {
  private static final Duration FRESH = Duration.ofSeconds(1);

  private final Management management;
  private final StoreBuckets store;
  private @Nullable Future<Boolean> latest;
  private Instant checkedAt = Instant.MIN;

  Readiness(Management management, StoreBuckets store) {
    this.management = management;
    this.store = store;
  }

  /**
   * The route is unsigned, so however often it is asked, the store is asked once a second at most.
   */
  Future<Boolean> check() {
    Clock clock = management.clock();
    if (latest == null || (latest.isComplete() && clock.instant().isAfter(checkedAt.plus(FRESH)))) {
      latest =
          requireNonNull(Vertx.currentContext())
              .executeBlocking(
                  () -> {
                    store.check();
                    return management.state().world().tenant(Tenant.FIRST).isPresent();
                  },
                  false)
              .otherwise(false)
              .onComplete(done -> checkedAt = clock.instant());
    }
    return latest;
  }
}
