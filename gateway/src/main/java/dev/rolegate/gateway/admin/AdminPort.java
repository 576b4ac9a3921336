package dev.rolegate.gateway.admin;

import dev.rolegate.gateway.api.Api;
import dev.rolegate.gateway.api.OpenApi;
import dev.rolegate.gateway.api.Route;
import dev.rolegate.gateway.api.Services;
import dev.rolegate.gateway.config.Address;
import dev.rolegate.gateway.config.Ingress;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.exchange.Arrival;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.text.TextFiles;
import dev.rolegate.gateway.tls.ServerCertificate;
import dev.rolegate.gateway.wire.AdminConnections;
import dev.rolegate.s3.signature.Verifier;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The admin server. */
public final class AdminPort extends VerticleBase {
  private static final int WORKERS = 8;
  private static final int SILENCE_SECONDS = 330;

  private static final Map<String, String> UNSIGNED =
      Map.of(
          "/healthz",
          "Whether the process serves",
          "/readyz",
          "Whether the store answers too",
          "/openapi.json",
          "This document");

  private final Address address;
  private final @Nullable ServerCertificate certificate;
  private final Arrival.Reader arrivals;
  private final Services services;
  private final Authenticator authenticator;
  private final Readiness readiness;
  private volatile int port;

  /** The certificate is null for plain HTTP. */
  public AdminPort(
      Settings settings,
      @Nullable ServerCertificate certificate,
      Services services,
      StoreBuckets store) {
    this.address = settings.adminListen();
    this.certificate = certificate;
    this.arrivals =
        new Arrival.Reader(new Ingress(List.of(), null, settings.ingress().trustedProxies()));
    this.services = services;
    this.authenticator =
        new Authenticator(
            new Verifier("rolegate"), services.keys().vault(), services.keyUses()::record, false);
    this.readiness = new Readiness(services.management(), store);
  }

  /** The port that it listens on, once started. */
  public int port() {
    return port;
  }

  @Override
  public Future<?> start() {
    Router router = Router.router(vertx);
    router.get("/healthz").handler(context -> status(context, "ok"));
    router
        .get("/readyz")
        .handler(
            context ->
                readiness
                    .check()
                    .onSuccess(
                        ready -> {
                          if (ready) {
                            status(context, "ready");
                          } else {
                            context.fail(
                                Problem.unavailable(
                                    "the gateway is starting, or its store does not answer"));
                          }
                        }));

    WorkerExecutor workers = vertx.createSharedWorkerExecutor("admin", WORKERS, 1, TimeUnit.HOURS);
    Budget bodies = new Budget(2L * TextFiles.MAX_BYTES, 64 * 1024);
    List<Route> routes = Api.routes(services);
    for (Route route : routes) {
      router
          .route(HttpMethod.valueOf(route.method()), route.path().replace("{id}", ":id"))
          .handler(
              new SignedHandler(
                  route, arrivals, services.management(), authenticator, bodies, workers));
    }
    String description = OpenApi.of(routes, UNSIGNED).toPrettyString();
    router
        .get("/openapi.json")
        .handler(
            context ->
                context.response().putHeader("Content-Type", "application/json").end(description));
    router.route().failureHandler(ProblemDocuments::send);
    List.of(400, 404, 405).forEach(status -> router.errorHandler(status, ProblemDocuments::send));

    HttpServerOptions options =
        new HttpServerOptions().setHttp2ClearTextEnabled(false).setIdleTimeout(SILENCE_SECONDS);
    if (certificate != null) {
      options.setSsl(true).setKeyCertOptions(KeyCertOptions.wrap(certificate));
    }
    return vertx
        .createHttpServer(options)
        .requestHandler(router)
        .exceptionHandler(failure -> {})
        .connectionHandler(AdminConnections::setUp)
        .listen(address.port(), address.host())
        .onSuccess(server -> port = server.actualPort());
  }

  private static void status(RoutingContext context, String status) {
    context
        .response()
        .putHeader("Content-Type", "application/json")
        .end("{\"status\":\"" + status + "\"}\n");
  }
}
