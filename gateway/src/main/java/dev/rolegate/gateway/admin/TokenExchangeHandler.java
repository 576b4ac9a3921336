package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.rolegate.authz.decision.Decider;
import dev.rolegate.gateway.identity.SessionIssuer;
import dev.rolegate.gateway.identity.SessionRefusals;
import dev.rolegate.gateway.identity.SessionServices;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.wire.ReceivedRequest;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.signature.Secret;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.ext.web.RoutingContext;
import java.time.Clock;
import java.util.Map;

/** Exchanges an authorized key's JWT for a bearer token of the admin API, as RFC 8693 describes. */
record TokenExchangeHandler(
    SessionServices sessions, ReceivedRequest.Reader arrivals, RouteExecutor calls, Clock clock)
    implements Handler<RoutingContext> {
  static final String PATH = "/oauth2/token/exchange";

  private static final int MAX_BYTES = 32 * 1024;
  private static final String GRANT_TYPE = "urn:ietf:params:oauth:grant-type:token-exchange";
  private static final String JWT = "urn:ietf:params:oauth:token-type:jwt";
  private static final String ACCESS_TOKEN = "urn:ietf:params:oauth:token-type:access_token";

  @Override
  public void handle(RoutingContext context) {
    AdminRequest adminRequest = new AdminRequest(context, arrivals, "api");
    calls
        .world()
        .compose(
            world -> {
              sessions.webIdentities().admit(adminRequest.received.client());
              adminRequest.requireLengthUpTo(MAX_BYTES, "a token exchange");
              return calls
                  .withBody(adminRequest, body -> subjectToken(Query.parseForm(body)))
                  .compose(
                      token -> exchange(token, new Decider(world, clock.instant()), adminRequest));
            })
        .onComplete(adminRequest::answer, failure -> fail(adminRequest, failure));
  }

  private Future<JsonNode> exchange(Secret token, Decider decider, AdminRequest adminRequest) {
    return RouteExecutor.await(
            sessions.webIdentities().verify(token, decider.world(), decider.now()))
        .<JsonNode>map(
            identity -> {
              SessionIssuer.Issued issued =
                  sessions.issuer().issueBearer(identity, decider, adminRequest.origin);
              return JsonNodeFactory.instance
                  .objectNode()
                  .put("access_token", requireNonNull(issued.credentials().sessionToken()).reveal())
                  .put("issued_token_type", ACCESS_TOKEN)
                  .put("token_type", "Bearer")
                  .put(
                      "expires_in",
                      issued.session().expiresAt().getEpochSecond()
                          - decider.now().getEpochSecond());
            })
        .recover(
            failure -> {
              if (!(failure instanceof TokenRefusedException refusal)) {
                return Future.failedFuture(failure);
              }
              S3Exception answer = error("invalid_request", TokenRefusedException.FOR_THE_SENDER);
              sessions.webIdentities().noteRefusal(adminRequest.received.client());
              sessions
                  .refusals()
                  .record(
                      new SessionRefusals.Attempt(
                          SessionIssuer.EXCHANGE, null, null, null, adminRequest.origin),
                      refusal,
                      answer,
                      decider.world());
              return Future.failedFuture(answer);
            });
  }

  private static Secret subjectToken(Map<String, String> form) {
    if (!GRANT_TYPE.equals(form.get("grant_type"))) {
      throw error("unsupported_grant_type", "grant_type must be " + GRANT_TYPE);
    }
    if (!JWT.equals(form.get("subject_token_type"))
        || form.getOrDefault("subject_token", "").isBlank()) {
      throw error("invalid_request", "send a subject_token, with the subject_token_type " + JWT);
    }
    if (!form.getOrDefault("requested_token_type", ACCESS_TOKEN).equals(ACCESS_TOKEN)) {
      throw error("invalid_request", "the only requested_token_type is " + ACCESS_TOKEN);
    }
    if (form.containsKey("actor_token") || !form.getOrDefault("scope", "").isEmpty()) {
      throw error("invalid_request", "actor_token and scope are not supported");
    }
    return new Secret(form.getOrDefault("subject_token", "").strip());
  }

  private static S3Exception error(String code, String description) {
    return new S3Exception(400, code, description, Map.of());
  }

  /** OAuth's clients expect its own form of an error. Anything else is a problem document. */
  private static void fail(AdminRequest adminRequest, Throwable failure) {
    RoutingContext context = adminRequest.context;
    if (!(failure instanceof S3Exception error)) {
      ProblemDocuments.send(context, ProblemDocuments.problemOf(context, failure));
    } else if (error.is(ErrorCode.SLOW_DOWN)) {
      ProblemDocuments.send(context, new Problem(Problem.Type.TOO_MANY, error.getMessage()));
    } else {
      context.response().setStatusCode(400);
      adminRequest.answer(
          JsonNodeFactory.instance
              .objectNode()
              .put("error", error.code().contains("_") ? error.code() : "invalid_request")
              .put("error_description", error.getMessage()));
    }
  }
}
