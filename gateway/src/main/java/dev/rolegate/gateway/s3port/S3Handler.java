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
import dev.rolegate.s3.signature.ChunkSignatures;
import io.vertx.core.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The request path. */
record S3Handler(
    Arrival.Reader arrivals,
    Deciders deciders,
    Cors cors,
    Authenticator authenticator,
    Fairness fairness,
    FormUploads forms,
    Dispatcher dispatcher,
    Consumer<Exchange> observer) {
  private record Decided(Allowed allowed, @Nullable ChunkSignatures chunks) {}

  void handle(Request request) {
    Exchange exchange = new Exchange(request);
    observer.accept(exchange);
    try {
      serve(exchange).onFailure(failure -> fail(exchange, failure));
    } catch (RuntimeException failure) {
      fail(exchange, failure);
    }
  }

  private Future<Void> serve(Exchange exchange) {
    RequestHead head = exchange.head(arrivals);
    if (cors.answers(exchange, head, deciders.worlds().current())) {
      return exchange.answer(200);
    }
    if (Form.isIn(head)) {
      return forms.accept(exchange, head);
    }
    return deciders
        .decide(decider -> decide(exchange, head, decider))
        .compose(decided -> forward(exchange, decided));
  }

  private Decided decide(Exchange exchange, RequestHead head, Decider decider) {
    Authenticator.Authenticated sender =
        authenticator.authenticate(head, decider.world(), decider.now());
    exchange.trace().noteSender(sender.caller(), decider.world());
    Operation operation = exchange.trace().note(Operation.of(sender.request()));
    Allowed allowed = Authorizer.authorize(operation, Need.of(operation), sender.caller(), decider);
    return new Decided(exchange.noteAllowed(allowed), sender.chunks());
  }

  private Future<Void> forward(Exchange exchange, Decided decided) {
    fairness.admit(exchange, decided.allowed());
    BodyVerifier verifier =
        new BodyVerifier(decided.allowed().operation().payload(), decided.chunks());
    return dispatcher.perform(
        exchange,
        decided.allowed(),
        new ClientBody(exchange.request()::read, exchange.request().isBare(), verifier));
  }

  private static void fail(Exchange exchange, Throwable failure) {
    if (!exchange.response().isOver()) {
      exchange.refuse(Failures.forClient(failure, exchange.id()));
    }
  }
}
