package dev.rolegate.gateway.s3port;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.authorize.Authorizer;
import dev.rolegate.gateway.exchange.Arrival;
import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.s3.body.BodyVerifier;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.form.Form;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.Need;
import dev.rolegate.s3.operation.Operation;
import io.netty.handler.codec.TooLongFrameException;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerRequest;
import java.util.function.Supplier;

/** The request path. */
record S3Handler(
    Arrival.Reader arrivals,
    Supplier<Decider> deciders,
    Cors cors,
    Authenticator authenticator,
    FormUploads forms,
    Dispatcher dispatcher)
    implements Handler<HttpServerRequest> {

  @Override
  public void handle(HttpServerRequest request) {
    Exchange exchange = new Exchange(request);
    try {
      serve(exchange).onFailure(failure -> fail(exchange, failure));
    } catch (RuntimeException failure) {
      fail(exchange, failure);
    }
  }

  private Future<Void> serve(Exchange exchange) {
    RequestHead head = exchange.head(arrivals);
    Decider decider = deciders.get();
    if (cors.answers(exchange, head, decider.world())) {
      return exchange.answer(200);
    }
    Authenticator.Authenticated sender =
        authenticator.authenticate(head, decider.world(), decider.now());
    if (Form.isIn(head)) {
      return forms.accept(exchange, sender);
    }
    Operation operation = Operation.of(sender.request());
    Allowed allowed = Authorizer.authorize(operation, Need.of(operation), sender.caller(), decider);
    exchange.logAllowed(operation);
    return dispatcher.perform(
        exchange,
        allowed,
        new ClientBody(exchange::readBody, new BodyVerifier(operation.payload(), sender.chunks())));
  }

  /** Answers what is not even HTTP. Vert.x then closes the connection. */
  static void refuseMalformed(HttpServerRequest request) {
    new Exchange(request)
        .refuse(
            request.decoderResult().cause() instanceof TooLongFrameException
                ? ErrorCode.REQUEST_HEADER_SECTION_TOO_LARGE.because(
                    "The request line is over "
                        + S3Port.MAX_LINE_BYTES
                        + " bytes, or the headers over "
                        + S3Port.MAX_HEADER_BYTES
                        + ".")
                : ErrorCode.INVALID_REQUEST.because(
                    "The request is not valid HTTP: check its first line, its headers, and that it"
                        + " has one Content-Length or Transfer-Encoding."));
  }

  private static void fail(Exchange exchange, Throwable failure) {
    if (!exchange.response().closed()) {
      exchange.refuse(Failures.forClient(failure, exchange.id()));
    }
  }
}
