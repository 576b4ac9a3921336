package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.rolegate.gateway.admin.api.ApiServices;
import dev.rolegate.gateway.admin.session.LoginApprovals;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.support.limit.RateLimiter;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.DocumentParser;
import dev.rolegate.gateway.support.text.DocumentValue;
import dev.rolegate.gateway.support.text.TextFiles;
import dev.rolegate.gateway.wire.ReceivedRequest;
import dev.rolegate.s3.signature.Secret;
import io.vertx.core.Future;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.time.Duration;
import java.util.Optional;
import java.util.function.BiFunction;

/** The two calls of {@code rolegate login}, which has no credential yet. */
final class LoginHandler {
  private static final int MAX_BYTES = 1024;

  private final ApiServices services;
  private final ReceivedRequest.Reader arrivals;
  private final RouteExecutor calls;
  private final RateLimiter byAddress = new RateLimiter(300, Duration.ofSeconds(10));

  LoginHandler(ApiServices services, ReceivedRequest.Reader arrivals, RouteExecutor calls) {
    this.services = services;
    this.arrivals = arrivals;
    this.calls = calls;
  }

  void mount(Router router) {
    router.post("/login/start").handler(context -> handle(context, this::start));
    router
        .post("/login/finish")
        .handler(context -> handle(context, (body, origin) -> finish(body)));
  }

  private JsonNode start(DocumentValue body, EventOrigin origin) {
    LoginApprovals.Begun begun =
        services.people().logins().begin(body.allowOnly("client").get("client").text(), origin);
    return JsonNodeFactory.instance
        .objectNode()
        .put("code", begun.code())
        .put("secret", begun.secret().reveal());
  }

  private JsonNode finish(DocumentValue body) {
    Optional<LoginApprovals.Approved> answer =
        services.people().logins().fetch(new Secret(body.allowOnly("secret").get("secret").text()));
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("approved", answer.isPresent());
    answer.ifPresent(
        approved ->
            json.put("account", approved.account())
                .put("access_key_id", approved.credentials().accessKeyId())
                .put("secret_access_key", approved.credentials().secret().reveal())
                .put(
                    "session_token", requireNonNull(approved.credentials().sessionToken()).reveal())
                .put("expires_at", approved.expiresAt().toString())
                .put("endpoint_url", services.s3Url())
                .put("region", services.region()));
    return json;
  }

  private void handle(
      RoutingContext context, BiFunction<DocumentValue, EventOrigin, JsonNode> step) {
    AdminRequest adminRequest = new AdminRequest(context, arrivals, "api");
    Future.succeededFuture()
        .compose(
            begun -> {
              if (!byAddress.admits(adminRequest.received.client())) {
                throw new Problem(
                    Problem.Type.TOO_MANY, "too many logins come from this address: wait a minute");
              }
              adminRequest.requireLengthUpTo(MAX_BYTES, "a login");
              return calls.withBody(
                  adminRequest,
                  body ->
                      step.apply(
                          DocumentParser.parse(TextFiles.decode(body)), adminRequest.origin));
            })
        .onComplete(
            adminRequest::answer,
            failure ->
                ProblemDocuments.send(context, ProblemDocuments.problemOf(context, failure)));
  }
}
