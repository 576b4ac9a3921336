package dev.rolegate.gateway.s3port;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.authorize.Authorizer;
import dev.rolegate.gateway.exchange.Arrival;
import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.wire.Request;
import dev.rolegate.s3.body.BodyVerifier;
import dev.rolegate.s3.form.Form;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.Need;
import dev.rolegate.s3.operation.Operation;
import io.vertx.core.Future;
import java.util.function.Supplier;

/** The request path. */
record S3Handler(
    Arrival.Reader arrivals,
    Supplier<Decider> deciders,
    Cors cors,
    Authenticator authenticator,
    FormUploads forms,
    Dispatcher dispatcher) {
  void handle(Request request) {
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
        new ClientBody(
            exchange.request()::read,
            exchange.request().isBare(),
            new BodyVerifier(operation.payload(), sender.chunks())));
  }

  private static void fail(Exchange exchange, Throwable failure) {
    if (!exchange.response().isOver()) {
      exchange.refuse(Failures.forClient(failure, exchange.id()));
    }
  }
}
