package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.admin.api.ApiCall;
import dev.rolegate.gateway.admin.api.ApiRoute;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.support.limit.PerSenderQueue;
import dev.rolegate.gateway.support.metrics.Metrics;
import dev.rolegate.gateway.support.text.TextFiles;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.ext.web.RoutingContext;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;

/** Runs the API's routes on workers. For the admin port's event loop. */
final class RouteExecutor {
  static final int WORKERS = 32;

  /** One key's calls use at most this many workers. Further calls wait. */
  private static final int WORKERS_A_KEY = 8;

  /** Authenticates a request with its body. It may block. */
  interface Proof {
    Caller of(byte[] body, World world);
  }

  private final Management management;
  private final WorldSource worlds;
  private final WorkerExecutor workers;
  private final Metrics metrics;
  private final AdminBodyReader bodies = new AdminBodyReader();
  private final PerSenderQueue senderQueue = new PerSenderQueue(WORKERS_A_KEY);

  RouteExecutor(
      Management management, WorldSource worlds, WorkerExecutor workers, Metrics metrics) {
    this.management = management;
    this.worlds = worlds;
    this.workers = workers;
    this.metrics = metrics;
  }

  /** The access model, including every change that any replica has made so far. */
  Future<World> world() {
    return Future.fromCompletionStage(worlds.caughtUp(), Vertx.currentContext())
        .map(caughtUp -> worlds.current());
  }

  /** Continues on the event loop with the outcome of work that another thread does. */
  static <T> Future<T> await(CompletionStage<T> work) {
    return Future.fromCompletionStage(work, Vertx.currentContext())
        .recover(
            failure ->
                Future.failedFuture(
                    failure instanceof CompletionException ? failure.getCause() : failure));
  }

  <T> Future<T> onWorker(Callable<T> work) {
    return workers.executeBlocking(work, false);
  }

  /** Reads the body, and does the work on a worker. */
  <T> Future<T> withBody(AdminRequest adminRequest, Function<byte[], T> work) {
    return bodies.read(adminRequest.context.request(), body -> onWorker(() -> work.apply(body)));
  }

  /** Reads the body and runs the route. On success it also sends the response. */
  Future<?> perform(AdminRequest adminRequest, ApiRoute route, Proof proof) {
    String id = requireNonNullElse(adminRequest.context.pathParam("id"), "");
    return bodies
        .read(
            adminRequest.context.request(),
            body ->
                onWorker(() -> proof.of(body, worlds.current()))
                    .compose(
                        caller -> {
                          adminRequest.caller = caller;
                          return senderQueue.run(
                              caller.senderId(),
                              () ->
                                  onWorker(
                                      () ->
                                          route.perform(
                                              new ApiCall(
                                                  management,
                                                  new Requester(caller, adminRequest.origin),
                                                  id,
                                                  adminRequest.head().query(),
                                                  TextFiles.decode(body),
                                                  adminRequest.received))));
                        }))
        .onSuccess(answer -> adminRequest.answer(answer.orElse(null)));
  }

  void count(ApiRoute route, RoutingContext context) {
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
