package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.rolegate.gateway.api.Call;
import dev.rolegate.gateway.api.Route;
import dev.rolegate.gateway.config.Network;
import dev.rolegate.gateway.exchange.Arrival;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.text.TextFiles;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.signature.Claim;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.RoutingContext;
import java.util.Optional;

/**
 * Reads a call's body, checks its signature, and runs its route on a worker.
 *
 * @param bodies bounds the memory of all bodies together
 */
record SignedHandler(
    Route route,
    Arrival.Reader arrivals,
    Management management,
    Authenticator authenticator,
    Budget bodies,
    WorkerExecutor workers)
    implements Handler<RoutingContext> {
  @Override
  public void handle(RoutingContext context) {
    HttpServerRequest request = context.request().pause();
    RequestHead head =
        arrivals
            .read(
                request.method().name(),
                request.uri(),
                Headers.of(request.headers()),
                Network.literal(request.remoteAddress().hostAddress()).orElseThrow(),
                request.isSSL())
            .head();
    Claim claim =
        Claim.of(head)
            .filter(signature -> !signature.isPresigned())
            .orElseThrow(
                () ->
                    new Problem(
                        Problem.Type.UNAUTHENTICATED,
                        "sign the call with Signature Version 4 in the Authorization header, for"
                            + " the service rolegate"));
    // The signature covers the body, so all that can be checked before reading it is that the key
    // exists.
    Authenticator.claimant(
        claim.accessKeyId(), management.state().world(), management.clock().instant());

    Budget.Share share = bodies.share();
    String id = requireNonNullElse(context.pathParam("id"), "");
    read(request, share)
        .compose(body -> workers.executeBlocking(() -> run(head, claim, id, body), false))
        .onComplete(done -> share.release())
        .onComplete(answer -> send(context, answer), context::fail);
  }

  private Optional<JsonNode> run(RequestHead head, Claim claim, String id, Buffer body) {
    Caller caller =
        authenticator.authenticate(
            head, claim, body.getBytes(), management.state().world(), management.clock().instant());
    return route.perform(
        new Call(management, caller, id, head.query(), TextFiles.decode(body.getBytes())));
  }

  private static Future<Buffer> read(HttpServerRequest request, Budget.Share share) {
    Promise<Buffer> whole = Promise.promise();
    Buffer body = Buffer.buffer();
    request.handler(
        chunk -> {
          if (body.length() + chunk.length() > TextFiles.MAX_BYTES) {
            whole.tryFail(
                new Problem(
                    Problem.Type.TOO_LARGE,
                    "a body has at most " + (TextFiles.MAX_BYTES >> 20) + " MiB"));
          } else if (share.grow(chunk.length())) {
            body.appendBuffer(chunk);
          } else {
            whole.tryFail(Problem.unavailable("too many large calls are in progress: try again"));
          }
        });
    request.exceptionHandler(failure -> whole.tryFail(Problem.invalid("the body is cut short")));
    if (request.headers().contains("expect", "100-continue", true)) {
      request.response().writeContinue();
    }
    request.endHandler(end -> whole.tryComplete(body)).resume();
    return whole.future();
  }

  private static void send(RoutingContext context, Optional<JsonNode> answer) {
    HttpServerResponse response = context.response().putHeader("Cache-Control", "no-store");
    answer.ifPresentOrElse(
        json -> response.putHeader("Content-Type", "application/json").end(json + "\n"),
        () -> response.setStatusCode(204).end());
  }
}
