package dev.rolegate.gateway.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.gateway.api.Route;
import dev.rolegate.gateway.exchange.Arrival;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.session.Sessions;
import dev.rolegate.gateway.text.Documents;
import dev.rolegate.gateway.text.TextFiles;
import dev.rolegate.gateway.text.Value;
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
import java.util.function.Function;

/**
 * Serves the API's routes to the console, under {@code /console}, by a session in place of a
 * signature.
 *
 * <p>A session's secret is in two halves. One is an HttpOnly cookie, which no script can read. The
 * other the page keeps and sends as a header, which no other origin can. A cookie alone would not
 * do, since browsers send it to every port of the host, and the S3 port serves users' own pages.
 */
record ConsoleCalls(Sessions sessions, Arrival.Reader arrivals, Calls calls, Refusals refusals) {
  private static final String HEADER = "x-rolegate-console";
  private static final int MAX_SIGN_IN_BYTES = 4096;

  void mount(Router router, List<Route> routes) {
    router.post("/console/session").handler(context -> handle(context, this::signIn));
    router.delete("/console/session").handler(context -> handle(context, this::signOut));
    for (Route route : routes) {
      router
          .route(
              HttpMethod.valueOf(route.method()), "/console" + route.path().replace("{id}", ":id"))
          .handler(
              context -> {
                calls.count(route, context);
                // Checked before the body is read, and again after it.
                handle(
                    context,
                    visit ->
                        calls
                            .onWorker(() -> sessions.callerOf(secretOf(visit)))
                            .compose(
                                known ->
                                    calls.perform(
                                        visit,
                                        route,
                                        (body, world) -> sessions.callerOf(secretOf(visit)))));
              });
    }
  }

  private void handle(RoutingContext context, Function<Visit, Future<?>> step) {
    Visit visit = new Visit(context, arrivals, "console");
    calls
        .world()
        .compose(
            world -> {
              requireOwnPage(visit);
              return step.apply(visit);
            })
        .onFailure(failure -> refusals.answer(visit, failure, visit.named));
  }

  private Future<?> signIn(Visit visit) {
    if (visit.head().headers().has("transfer-encoding")
        || visit.head().headers().size("content-length") > MAX_SIGN_IN_BYTES) {
      throw new Problem(
          Problem.Type.TOO_LARGE,
          "a sign-in has a length of " + MAX_SIGN_IN_BYTES + " bytes at most");
    }
    return calls
        .withBody(visit, body -> ticketFor(visit, Documents.parse(TextFiles.decode(body))))
        .onSuccess(
            ticket -> {
              String secret = ticket.secret().reveal();
              String token = secret.substring(secret.length() / 2);
              setCookie(
                  visit,
                  token,
                  secret.substring(0, secret.length() / 2),
                  Duration.between(refusals.management().now(), ticket.expiresAt()));
              visit.answer(
                  JsonNodeFactory.instance
                      .objectNode()
                      .put("token", token)
                      .put("expires_at", ticket.expiresAt().toString()));
            });
  }

  private Sessions.Ticket ticketFor(Visit visit, Value body) {
    if (body.allowOnly("link", "access_key_id", "secret_access_key").has("link")) {
      return sessions.signIn(new Secret(body.get("link").text()), visit.origin);
    }
    Credentials pair =
        new Credentials(
            body.get("access_key_id").text(), new Secret(body.get("secret_access_key").text()));
    visit.named = refusals.management().state().world().accessKey(pair.accessKeyId()).orElse(null);
    return sessions.signIn(pair, visit.origin);
  }

  private Future<?> signOut(Visit visit) {
    Secret secret = secretOf(visit);
    return calls
        .withBody(
            visit,
            body -> {
              sessions.signOut(secret, visit.origin);
              return true;
            })
        .onSuccess(
            ended -> {
              setCookie(visit, tokenOf(visit), "", Duration.ZERO);
              visit.answer(null);
            });
  }

  /**
   * Another origin cannot send the header without a preflight, which is never granted. Browsers
   * also say where a request comes from.
   */
  private static void requireOwnPage(Visit visit) {
    Headers headers = visit.head().headers();
    if (!headers.has(HEADER)
        || !requireNonNullElse(headers.get("sec-fetch-site"), "same-origin")
            .equals("same-origin")) {
      throw Problem.forbidden("only the console's own page may call this");
    }
  }

  private static String tokenOf(Visit visit) {
    return requireNonNullElse(visit.head().headers().get(HEADER), "");
  }

  private static Secret secretOf(Visit visit) {
    io.vertx.core.http.Cookie cookie =
        visit.context.request().getCookie(cookieName(tokenOf(visit)));
    if (cookie == null) {
      throw Sessions.ended();
    }
    return new Secret(cookie.getValue() + tokenOf(visit));
  }

  /** Gateways on several ports of one host each keep their own. */
  private static String cookieName(String token) {
    return "rolegate-" + Digests.sha256Hex(token.getBytes(UTF_8)).substring(0, 8);
  }

  private static void setCookie(Visit visit, String token, String value, Duration life) {
    boolean secure =
        visit.arrival.scheme().equals("https")
            || requireNonNullElse(visit.head().headers().get("origin"), "").startsWith("https:");
    visit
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
