package dev.rolegate.gateway.admin;

import dev.rolegate.gateway.admin.api.ApiRoute;
import dev.rolegate.gateway.admin.api.ApiRoutes;
import dev.rolegate.gateway.admin.api.ApiServices;
import dev.rolegate.gateway.admin.api.FileRoutes;
import dev.rolegate.gateway.admin.api.LoginRoutes;
import dev.rolegate.gateway.admin.api.OpenApi;
import dev.rolegate.gateway.admin.files.S3Endpoint;
import dev.rolegate.gateway.admin.session.PresigningCredentials;
import dev.rolegate.gateway.config.Address;
import dev.rolegate.gateway.config.Ingress;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.identity.SessionServices;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.state.audit.AuditRecorder;
import dev.rolegate.gateway.support.metrics.Metrics;
import dev.rolegate.gateway.wire.AdminConnections;
import dev.rolegate.gateway.wire.ReceivedRequest;
import dev.rolegate.gateway.wire.S3Listener;
import dev.rolegate.gateway.wire.tls.ServerCertificate;
import dev.rolegate.gateway.wire.tls.TlsEngine;
import dev.rolegate.s3.signature.Verifier;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The admin server. */
public final class AdminPort extends VerticleBase {
  private static final int SILENCE_SECONDS = 330;
  private static final Map<String, String> UNSIGNED =
      Map.of(
          "/healthz",
          "Whether the process is alive",
          "/readyz",
          "Whether S3 requests can be served",
          "/metrics",
          "Prometheus metrics",
          "/openapi.json",
          "This document");

  /**
   * What it serves, besides the API's routes.
   *
   * @param certificate null for plain HTTP
   */
  public record Setup(
      Settings settings,
      @Nullable ServerCertificate certificate,
      WorldSource worlds,
      ReadinessCheck readiness,
      Metrics metrics,
      AuditRecorder recorder,
      SessionServices sessions) {}

  private final Setup setup;
  private final ApiServices services;
  private volatile int port;

  public AdminPort(Setup setup, ApiServices services) {
    this.setup = setup;
    this.services = services;
  }

  /** The port that it listens on, once started. */
  public int port() {
    return port;
  }

  @Override
  public Future<?> start() {
    Router router = Router.router(vertx);
    List<ApiRoute> routes = ApiRoutes.routes(services);
    serveUnsigned(router, OpenApi.of(routes, UNSIGNED).toPrettyString());
    serveApi(router, routes);
    router.route().failureHandler(ProblemDocuments::send);
    List.of(400, 404, 405).forEach(status -> router.errorHandler(status, ProblemDocuments::send));
    HttpServerOptions options =
        new HttpServerOptions()
            .setHttp2ClearTextEnabled(false)
            .setIdleTimeout(SILENCE_SECONDS)
            .setMaxHeaderSize(S3Listener.MAX_HEADER_BYTES);
    ServerCertificate certificate = setup.certificate();
    if (certificate != null) {
      options
          .setSsl(true)
          .setSslEngineOptions(TlsEngine.options())
          .setKeyCertOptions(certificate.options().getKeyCertOptions());
    }
    Address address = setup.settings().adminListen();
    AdminConnections connections = new AdminConnections();
    router
        .route()
        .order(-1)
        .handler(
            context -> {
              connections.noteUse(context.request().connection());
              context.next();
            });
    return vertx
        .createHttpServer(options)
        .requestHandler(router)
        .exceptionHandler(failure -> {})
        .connectionHandler(connections::setUp)
        .listen(address.port(), address.host())
        .onSuccess(
            server -> {
              port = server.actualPort();
              if (certificate != null) {
                certificate.onRenewal(renewed -> server.updateSSLOptions(renewed).await());
              }
            });
  }

  private void serveUnsigned(Router router, String description) {
    router.get("/healthz").handler(context -> status(context, "ok"));
    router
        .get("/readyz")
        .handler(
            context ->
                setup.readiness().check().onComplete(word -> status(context, word), context::fail));
    router
        .get("/metrics")
        .handler(
            context ->
                vertx
                    .executeBlocking(setup.metrics()::scrape)
                    .onComplete(
                        text ->
                            context
                                .response()
                                .putHeader(
                                    "Content-Type", "text/plain; version=0.0.4; charset=utf-8")
                                .end(text),
                        context::fail));
    router
        .get("/openapi.json")
        .handler(
            context ->
                context.response().putHeader("Content-Type", "application/json").end(description));
  }

  private void serveApi(Router router, List<ApiRoute> routes) {
    Management management = services.management();
    ReceivedRequest.Reader arrivals =
        new ReceivedRequest.Reader(
            new Ingress(List.of(), null, setup.settings().ingress().trustedProxies()));
    S3Endpoint s3Endpoint = S3Endpoint.of(setup.settings(), services.s3Url());
    new ConsoleFiles(s3Endpoint, arrivals).mount(router);
    Authenticator authenticator =
        new Authenticator(
            new Verifier("rolegate"),
            services.keys().cipher(),
            setup.sessions().tokens(),
            services.keyUses()::record,
            false);
    RouteExecutor calls =
        new RouteExecutor(
            management,
            setup.worlds(),
            vertx.createSharedWorkerExecutor("admin", RouteExecutor.WORKERS, 1, TimeUnit.HOURS),
            setup.metrics());
    FailureHandler refusals = new FailureHandler(setup.recorder(), management);
    for (ApiRoute route : routes) {
      router
          .route(HttpMethod.valueOf(route.method()), route.path().replace("{id}", ":id"))
          .handler(
              new SignedApiHandler(route, arrivals, management, authenticator, calls, refusals));
    }
    router
        .post(TokenExchangeHandler.PATH)
        .handler(new TokenExchangeHandler(setup.sessions(), arrivals, calls, management.clock()));
    new LoginHandler(services, arrivals, calls).mount(router);
    List<ApiRoute> ofTheConsole = new ArrayList<>(routes);
    ofTheConsole.addAll(new LoginRoutes(services.people().logins()).routes());
    ofTheConsole.addAll(
        new FileRoutes(
                services,
                s3Endpoint,
                new PresigningCredentials(
                    management, services.keys().cipher(), setup.sessions().issuer()))
            .routes());
    new ConsoleApiHandler(
            services.sessions(), services.people().signIns(), arrivals, calls, refusals)
        .mount(router, ofTheConsole);
  }

  private static void status(RoutingContext context, String status) {
    context
        .response()
        .putHeader("Content-Type", "application/json")
        .end("{\"status\":\"" + status + "\"}\n");
  }
}
