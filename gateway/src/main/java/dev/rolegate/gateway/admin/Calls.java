package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.api.Call;
import dev.rolegate.gateway.api.Route;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.Worlds;
import dev.rolegate.gateway.limit.Lanes;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.observe.Metrics;
import dev.rolegate.gateway.text.TextFiles;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.Callable;
import java.util.function.Function;

/** Runs the API's routes on workers. For the admin port's event loop. */
final class Calls {
  static final int WORKERS = 32;

  /** One key's calls take only so many workers, and the rest of them wait. */
  private static final int WORKERS_A_KEY = 8;

  /** Proves who sent a request with that body. It may block. */
  interface Proof {
    Caller of(byte[] body, World world);
  }

  private final Management management;
  private final Worlds worlds;
  private final WorkerExecutor workers;
  private final Metrics metrics;
  private final Bodies bodies = new Bodies();
  private final Lanes lanes = new Lanes(WORKERS_A_KEY);

  Calls(Management management, Worlds worlds, WorkerExecutor workers, Metrics metrics) {
    this.management = management;
    this.worlds = worlds;
    this.workers = workers;
    this.metrics = metrics;
  }

  /** The world, with all that any replica had changed before now. */
  Future<World> world() {
    return Future.fromCompletionStage(worlds.caughtUp(), Vertx.currentContext())
        .map(caughtUp -> worlds.current());
  }

  <T> Future<T> onWorker(Callable<T> work) {
    return workers.executeBlocking(work, false);
  }

  /** Reads the body, and does the work on a worker. */
  <T> Future<T> withBody(Visit visit, Function<byte[], T> work) {
    return bodies.read(visit.context.request(), body -> onWorker(() -> work.apply(body)));
  }

  /** Reads the body, performs the route, and answers unless that fails. */
  Future<?> perform(Visit visit, Route route, Proof proof) {
    String id = requireNonNullElse(visit.context.pathParam("id"), "");
    return bodies
        .read(
            visit.context.request(),
            body ->
                onWorker(() -> proof.of(body, worlds.current()))
                    .compose(
                        caller -> {
                          visit.caller = caller;
                          return lanes.run(
                              caller.key().id(),
                              () ->
                                  onWorker(
                                      () ->
                                          route.perform(
                                              new Call(
                                                  management,
                                                  new Requester(caller, visit.origin),
                                                  id,
                                                  visit.head().query(),
                                                  TextFiles.decode(body)))));
                        }))
        .onSuccess(answer -> visit.answer(answer.orElse(null)));
  }

  void count(Route route, RoutingContext context) {
    context.addEndHandler(
        ended ->
            metrics
                .counter(
                    "admin_calls",
                    "Calls of the admin API that have ended",
                    "route",
                    route.method() + " " + route.path(),
                    "status",
                    ended.succeeded()
                        ? Integer.toString(context.response().getStatusCode())
                        : "none")
                .increment());
  }
}
