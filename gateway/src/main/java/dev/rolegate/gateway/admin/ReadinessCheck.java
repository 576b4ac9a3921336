package dev.rolegate.gateway.admin;

import dev.rolegate.authz.model.Tenant;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.problem.Problem;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.function.BooleanSupplier;

/** Whether requests can be served, and if not, why. For the admin port's event loop. */
public record ReadinessCheck(
    WorldSource worlds, BooleanSupplier databaseFailing, Stores stores, BooleanSupplier stopping) {
  /**
   * {@code ready}, or {@code degraded} while S3 is served without the database or without some of
   * the stores. Otherwise it fails with the cause.
   */
  Future<String> check() {
    if (stopping.getAsBoolean()) {
      return Future.failedFuture(Problem.unavailable("the gateway is stopping"));
    }
    return Future.fromCompletionStage(stores.answers(), Vertx.currentContext())
        .map(
            answers -> {
              if (worlds.current().tenant(Tenant.FIRST).isEmpty()) {
                throw Problem.unavailable("the gateway has no tenant");
              }
              if (!answers.containsValue(true)) {
                throw Problem.unavailable("no store answers");
              }
              return databaseFailing.getAsBoolean() || answers.containsValue(false)
                  ? "degraded"
                  : "ready";
            });
  }
}
