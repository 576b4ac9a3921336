package dev.rolegate.gateway.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.admin.api.ApiRoute;
import dev.rolegate.gateway.admin.session.ConsoleSessions;
import dev.rolegate.gateway.admin.session.ProviderSignIns;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentParser;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.support.text.TextFiles;
import dev.rolegate.gateway.wire.ReceivedRequest;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.signature.Credentials;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Secret;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * Serves the API's routes to the console under {@code /console}, authenticated by a session instead
 * of a signature.
 *
 * <p>A session's secret has two halves. One is an HttpOnly cookie, which no script can read. The
 * page keeps the other and sends it as a header, which no other origin can do. A cookie alone is
 * not enough, because browsers send it to every port of the host, and the S3 port serves users' own
 * pages.
 */
record ConsoleApiHandler(
    ConsoleSessions sessions,
    ProviderSignIns providers,
    ReceivedRequest.Reader arrivals,
    RouteExecutor calls,
    FailureHandler refusals) {
  private static final String HEADER = "x-rolegate-console";
  private static final int MAX_SIGN_IN_BYTES = 16 * 1024;

  void mount(Router router, List<ApiRoute> routes) {
    router.get("/console/providers").handler(context -> handle(context, this::listProviders));
    router.post("/console/provider-sign-in").handler(context -> handle(context, this::beginSignIn));
    router.post("/console/session").handler(context -> handle(context, this::signIn));
    router.delete("/console/session").handler(context -> handle(context, this::signOut));
    for (ApiRoute route : routes) {
      router
          .route(
              HttpMethod.valueOf(route.method()), "/console" + route.path().replace("{id}", ":id"))
          .handler(
              context -> {
                calls.count(route, context);
                // Checked before the body is read, and again after it.
                handle(
                    context,
                    adminRequest ->
                        calls
                            .onWorker(() -> sessions.callerOf(secretOf(adminRequest)))
                            .compose(
                                known ->
                                    calls.perform(
                                        adminRequest,
                                        route,
                                        (body, world) ->
                                            sessions.callerOf(secretOf(adminRequest)))));
              });
    }
  }

  private void handle(RoutingContext context, Function<AdminRequest, Future<?>> step) {
    AdminRequest adminRequest = new AdminRequest(context, arrivals, "console");
    calls
        .world()
        .compose(
            world -> {
              requireOwnPage(adminRequest);
              return step.apply(adminRequest);
            })
        .onFailure(failure -> refusals.answer(adminRequest, failure, adminRequest.named));
  }

  private Future<?> listProviders(AdminRequest adminRequest) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    providers.providerNames().forEach(json.putArray("providers")::add);
    return calls
        .withBody(adminRequest.requireLengthUpTo(0, "this request"), body -> json)
        .onSuccess(adminRequest::answer);
  }

  /** Only the browser knows the console's address for certain, whatever proxies lie between. */
  private Future<?> beginSignIn(AdminRequest adminRequest) {
    String origin = requireNonNullElse(adminRequest.head().headers().get("origin"), "");
    if (!ProviderSignIns.isOrigin(origin)) {
      throw Problem.invalid("the request needs the console's address in its Origin header");
    }
    return calls
        .withBody(
            adminRequest.requireLengthUpTo(MAX_SIGN_IN_BYTES, "a sign-in request"),
            body ->
                providers.begin(
                    DocumentParser.parse(TextFiles.decode(body))
                        .allowOnly("provider")
                        .get("provider")
                        .text(),
                    origin,
                    adminRequest.origin))
        .compose(RouteExecutor::await)
        .onSuccess(
            begun ->
                adminRequest.answer(
                    JsonNodeFactory.instance
                        .objectNode()
                        .put("url", begun.url().toString())
                        .put("flow", begun.flow().reveal())));
  }

  private Future<?> signIn(AdminRequest adminRequest) {
    adminRequest.requireLengthUpTo(MAX_SIGN_IN_BYTES, "a sign-in request");
    return calls
        .withBody(
            adminRequest,
            body -> ticketFor(adminRequest, DocumentParser.parse(TextFiles.decode(body))))
        .compose(RouteExecutor::await)
        .onSuccess(
            ticket -> {
              String secret = ticket.secret().reveal();
              String token = secret.substring(secret.length() / 2);
              setCookie(
                  adminRequest,
                  token,
                  secret.substring(0, secret.length() / 2),
                  Duration.between(refusals.management().now(), ticket.expiresAt()));
              adminRequest.answer(
                  JsonNodeFactory.instance
                      .objectNode()
                      .put("token", token)
                      .put("expires_at", ticket.expiresAt().toString()));
            });
  }

  private CompletableFuture<ConsoleSessions.Ticket> ticketFor(
      AdminRequest adminRequest, DocumentValue body) {
    if (!body.has("flow")) {
      return CompletableFuture.completedFuture(ticketByKey(adminRequest, body));
    }
    body.allowOnly("flow", "response");
    adminRequest.recordsOwnRefusal = true;
    return providers.finish(
        new Secret(body.get("flow").text()), body.get("response").text(), adminRequest.origin);
  }

  private ConsoleSessions.Ticket ticketByKey(AdminRequest adminRequest, DocumentValue body) {
    if (body.allowOnly("link", "access_key_id", "secret_access_key").has("link")) {
      return sessions.signIn(new Secret(body.get("link").text()), adminRequest.origin);
    }
    Credentials pair =
        new Credentials(
            body.get("access_key_id").text(), new Secret(body.get("secret_access_key").text()));
    adminRequest.named =
        refusals.management().state().world().accessKey(pair.accessKeyId()).orElse(null);
    return sessions.signIn(pair, adminRequest.origin);
  }

  private Future<?> signOut(AdminRequest adminRequest) {
    Secret secret = secretOf(adminRequest);
    return calls
        .withBody(
            adminRequest,
            body -> {
              sessions.signOut(secret, adminRequest.origin);
              return true;
            })
        .onSuccess(
            ended -> {
              setCookie(adminRequest, tokenOf(adminRequest), "", Duration.ZERO);
              adminRequest.answer(null);
            });
  }

  /**
   * Another origin cannot send the header without a preflight, which is never granted. Browsers
   * also say where a request comes from.
   */
  private static void requireOwnPage(AdminRequest adminRequest) {
    Headers headers = adminRequest.head().headers();
    if (!headers.has(HEADER)
        || !requireNonNullElse(headers.get("sec-fetch-site"), "same-origin")
            .equals("same-origin")) {
      throw Problem.forbidden("only the console's own page may call this");
    }
  }

  private static String tokenOf(AdminRequest adminRequest) {
    return requireNonNullElse(adminRequest.head().headers().get(HEADER), "");
  }

  private static Secret secretOf(AdminRequest adminRequest) {
    io.vertx.core.http.Cookie cookie =
        adminRequest.context.request().getCookie(cookieName(tokenOf(adminRequest)));
    if (cookie == null) {
      throw ConsoleSessions.ended();
    }
    return new Secret(cookie.getValue() + tokenOf(adminRequest));
  }

  /**
   * The cookie's name differs for each session, so that gateways on several ports of one host do
   * not overwrite each other's.
   */
  private static String cookieName(String token) {
    return "rolegate-" + Digests.sha256Hex(token.getBytes(UTF_8)).substring(0, 8);
  }

  private static void setCookie(
      AdminRequest adminRequest, String token, String value, Duration life) {
    boolean secure =
        adminRequest.received.scheme().equals("https")
            || requireNonNullElse(adminRequest.head().headers().get("origin"), "")
                .startsWith("https:");
    adminRequest
        .context
        .response()
        .putHeader(
            "Set-Cookie",
            cookieName(token)
                + "="
                + value
                + "; Path=/console/; Max-Age="
                + life.toSeconds()
                + "; HttpOnly; SameSite=Strict"
                + (secure ? "; Secure" : ""));
  }
}
