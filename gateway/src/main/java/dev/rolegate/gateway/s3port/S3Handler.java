package dev.rolegate.gateway.s3port;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.authorize.Authorizer;
import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.s3.body.BodyVerifier;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.operation.Need;
import dev.rolegate.s3.operation.Operation;
import io.netty.handler.codec.TooLongFrameException;
import io.vertx.core.Handler;
import io.vertx.core.http.HttpServerRequest;
import java.time.Clock;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The request path. */
record S3Handler(
    Supplier<World> worlds, Authenticator authenticator, Dispatcher dispatcher, Clock clock)
    implements Handler<HttpServerRequest> {
  private static final Logger LOG = LoggerFactory.getLogger(S3Handler.class);

  @Override
  public void handle(HttpServerRequest request) {
    Exchange exchange = new Exchange(request);
    try {
      Decider decider = new Decider(worlds.get(), clock.instant());
      Authenticator.Authenticated sender =
          authenticator.authenticate(exchange.head(), decider.world(), decider.now());
      Operation operation = Operation.of(sender.request());
      Allowed allowed =
          Authorizer.authorize(operation, Need.of(operation), sender.caller(), decider);
      LOG.debug("{} allowed: {}", exchange.id(), operation);
      ClientBody body =
          new ClientBody(exchange, new BodyVerifier(operation.payload(), sender.chunks()));
      dispatcher.perform(exchange, allowed, body).onFailure(failure -> fail(exchange, failure));
    } catch (RuntimeException failure) {
      fail(exchange, failure);
    }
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
