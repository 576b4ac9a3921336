package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.gateway.config.Network;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.state.audit.EventOrigin;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.ControlEscapes;
import dev.rolegate.gateway.wire.ReceivedRequest;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import org.jspecify.annotations.Nullable;

/** One request to the admin port, and its sender if known. */
final class AdminRequest {
  final RoutingContext context;
  final ReceivedRequest received;
  final EventOrigin origin;

  /** The path as the API's description has it, with {@code {id}} in place of a name. */
  final String route;

  volatile @Nullable Caller caller;

  /** The key that a sign-in named. */
  volatile @Nullable AccessKey named;

  /** Whether a failure to authenticate gets an audit event of its own. */
  volatile boolean recordsOwnRefusal;

  /** Pauses the request. */
  AdminRequest(RoutingContext context, ReceivedRequest.Reader arrivals, String via) {
    HttpServerRequest request = context.request().pause();
    this.context = context;
    this.route = requireNonNull(context.currentRoute()).getPath().replace(":id", "{id}");
    this.received =
        arrivals.read(
            request.method().name(),
            request.uri(),
            Headers.of(request.headers()),
            Network.literal(request.remoteAddress().hostAddress()).orElseThrow(),
            request.isSSL());
    this.origin =
        new EventOrigin(via, received.client().getHostAddress(), EventOrigin.newRequestId());
    context
        .response()
        .putHeader("X-Request-Id", origin.requestId())
        .putHeader("Cache-Control", "no-store");
  }

  RequestHead head() {
    return received.head();
  }

  /** Bounds the body of a request that anyone may send. */
  AdminRequest requireLengthUpTo(int maxBytes, String what) {
    if (head().headers().has("transfer-encoding")
        || head().headers().size("content-length") > maxBytes) {
      throw new Problem(
          Problem.Type.TOO_LARGE,
          what + " needs a Content-Length of " + maxBytes + " bytes at most");
    }
    return this;
  }

  /** Sends the JSON, or a 204 if it is null. */
  void answer(@Nullable JsonNode json) {
    HttpServerResponse response = context.response();
    if (json == null) {
      response.setStatusCode(204).end();
    } else {
      response
          .putHeader("Content-Type", "application/json")
          .end(ControlEscapes.inLine(json.toString()) + "\n");
    }
  }
}
