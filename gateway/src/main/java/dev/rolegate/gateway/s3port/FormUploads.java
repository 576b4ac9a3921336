package dev.rolegate.gateway.s3port;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.authorize.Authorizer;
import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.exchange.FormBody;
import dev.rolegate.gateway.forward.Forwarder;
import dev.rolegate.gateway.forward.Receipt;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.s3.answer.LocalAnswers;
import dev.rolegate.s3.body.BodyVerifier;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.form.Form;
import dev.rolegate.s3.form.FormReader;
import dev.rolegate.s3.form.PostPolicy;
import dev.rolegate.s3.operation.Need;
import dev.rolegate.s3.operation.Operation;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * PostObject. A form's signature is in its body, so that is read up to the file before anything is
 * decided.
 */
record FormUploads(Supplier<Decider> deciders, Authenticator authenticator, Forwarder forwarder) {

  Future<Void> accept(Exchange exchange, Authenticator.Authenticated sender) {
    FormBody body =
        new FormBody(
            exchange.request(), new FormReader(sender.request().headers().get("content-type")));
    return body.fields().compose(form -> upload(exchange, sender, form, body));
  }

  private Future<Void> upload(
      Exchange exchange, Authenticator.Authenticated sender, Form form, FormBody body) {
    Decider decider = deciders.get();
    String bucket = sender.request().bucket();
    Authenticator.SignedForm signed =
        authenticator.authenticate(form, decider.world(), decider.now());
    if (sender.caller() != null) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          "The request has two signatures: a form is signed by its fields alone.");
    }
    Operation operation = form.asPutObject(bucket);
    PostPolicy policy = signed.policy();
    policy.check(form, bucket, decider.now());
    Allowed allowed = Authorizer.authorize(operation, Need.of(operation), signed.caller(), decider);
    exchange.logAllowed(operation);
    ClientBody file =
        new ClientBody(
            content -> within(policy, body, content),
            false,
            new BodyVerifier(operation.payload(), null));
    return forwarder
        .upload(exchange, allowed, file)
        .compose(receipt -> answer(exchange, form, operation, receipt));
  }

  private static Future<Void> within(PostPolicy policy, FormBody body, BodyReader content) {
    AtomicLong size = new AtomicLong();
    return body.file(
            BodyReader.of(
                piece -> {
                  policy.checkSize(size.addAndGet(piece.readableBytes()), false);
                  content.onPiece(piece);
                },
                content::onLull))
        .map(
            end -> {
              policy.checkSize(size.get(), true);
              return null;
            });
  }

  private static Future<Void> answer(
      Exchange exchange, Form form, Operation operation, Receipt receipt) {
    String url = exchange.arrival().urlOf(operation);
    Optional<String> redirect = form.redirect(operation, receipt.etag());
    exchange.putHeaders(receipt.headers()).putHeader("Location", redirect.orElse(url));
    if (redirect.isPresent() || form.status() != 201) {
      return exchange.answer(redirect.isPresent() ? 303 : form.status());
    }
    return exchange.answer(
        201, LocalAnswers.postedObject(url, operation.bucket(), operation.key(), receipt.etag()));
  }
}
