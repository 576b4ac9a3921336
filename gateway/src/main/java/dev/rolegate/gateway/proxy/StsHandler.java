package dev.rolegate.gateway.proxy;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.identity.Person;
import dev.rolegate.gateway.identity.Session;
import dev.rolegate.gateway.identity.SessionIssuer;
import dev.rolegate.gateway.identity.SessionRefusals;
import dev.rolegate.gateway.identity.SessionServices;
import dev.rolegate.gateway.identity.jwt.TokenRefusedException;
import dev.rolegate.gateway.identity.jwt.WebIdentity;
import dev.rolegate.gateway.manage.people.People;
import dev.rolegate.gateway.proxy.exchange.ClientBody;
import dev.rolegate.gateway.proxy.exchange.RequestTrace;
import dev.rolegate.gateway.proxy.exchange.S3Exchange;
import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.body.BodyVerifier;
import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.signature.Claim;
import dev.rolegate.s3.signature.Secret;
import dev.rolegate.s3.sts.StsAction;
import dev.rolegate.s3.sts.StsDocuments;
import dev.rolegate.s3.sts.StsRequest;
import io.vertx.core.Future;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Answers STS on the S3 port. A signature covers the body, so the body is read first.
 *
 * @param documents bounds the memory of all bodies together
 */
record StsHandler(
    DeciderSource deciders,
    Authenticator authenticator,
    SessionServices sessions,
    People people,
    RequestLimiter limiter,
    ByteBudget documents) {
  Future<Void> accept(S3Exchange exchange, RequestHead head) {
    exchange.trace().noteSts(null);
    limiter.hold(exchange, exchange.client());
    ByteBudget.Share share = documents.share();
    BodyVerifier verifier =
        new BodyVerifier(Payload.of(head.headers(), StsRequest.MAX_BODY_BYTES, null), null);
    return new ClientBody(exchange.request()::read, exchange.request().isBare(), verifier)
        .whole(share)
        .compose(body -> answer(exchange, head, body))
        .recover(failure -> Future.failedFuture(recorded(exchange, head, failure)))
        .onComplete(done -> share.release())
        .compose(exchange::answer);
  }

  private Future<byte[]> answer(S3Exchange exchange, RequestHead head, byte[] body) {
    StsRequest request = StsRequest.parse(head.withPlusAsSpace().orElse(head).query(), body);
    exchange.trace().noteSts(request);
    Secret token = request.webIdentityToken();
    if (token != null) {
      sessions.webIdentities().admit(exchange.client());
      return deciders.decideLater(
          decider ->
              EventLoop.await(
                      sessions.webIdentities().verify(token, decider.world(), decider.now()))
                  .compose(
                      identity ->
                          issue(exchange, request, identity, decider)
                              .map(
                                  issued ->
                                      documentOf(
                                          exchange,
                                          request,
                                          issued,
                                          identity.subject(),
                                          decider))));
    }
    Claim claim =
        Claim.of(head)
            .orElseThrow(
                () ->
                    ErrorCode.MISSING_AUTHENTICATION_TOKEN.because(
                        request.action() + " needs a signed request."));
    return deciders.decide(decider -> answerSigned(exchange, claim, body, decider));
  }

  private Future<SessionIssuer.Issued> issue(
      S3Exchange exchange, StsRequest request, WebIdentity identity, Decider decider) {
    Person person = request.role() == null ? people.personIn(identity).orElse(null) : null;
    if (person == null) {
      return Future.succeededFuture(
          sessions.issuer().issue(identity, request, decider, exchange.origin()));
    }
    return deciders
        .afterBriefCatchUp()
        .compose(
            caughtUp ->
                EventLoop.await(
                    people.admitLater(
                        person, sessions.webIdentities().workers(), exchange.origin())))
        .map(
            link ->
                sessions
                    .issuer()
                    .issue(link, person, request, deciders.current(), exchange.origin()));
  }

  private byte[] answerSigned(S3Exchange exchange, Claim claim, byte[] body, Decider decider) {
    Authenticator.Authenticated sender =
        authenticator.authenticate(
            exchange.received().head(), claim, body, decider.world(), decider.now());
    Caller caller = requireNonNull(sender.caller());
    boolean isFirstTry = exchange.trace().caller() == null;
    exchange.trace().noteSender(caller, decider.world());
    if (isFirstTry) {
      limiter.admit(exchange);
    }
    // The signature shows whether a + in the query is a space.
    StsRequest request =
        sender.request().query().isEmpty()
            ? requireNonNull(exchange.trace().stsRequest())
            : StsRequest.parse(sender.request().query(), body);
    return request.action() == StsAction.GET_CALLER_IDENTITY
        ? StsDocuments.callerIdentity(identityOf(caller, decider), exchange.id())
        : documentOf(
            exchange,
            request,
            sessions.issuer().issue(caller, request, decider, exchange.origin()),
            null,
            decider);
  }

  private static byte[] documentOf(
      S3Exchange exchange,
      StsRequest request,
      SessionIssuer.Issued issued,
      @Nullable String subject,
      Decider decider) {
    exchange.putHeader("Cache-Control", "no-store");
    return StsDocuments.session(
        request.action(),
        issued.credentials(),
        issued.session().expiresAt(),
        identityOf(issued.holder(), decider),
        subject,
        exchange.id());
  }

  private static StsDocuments.Identity identityOf(Caller caller, Decider decider) {
    Session session = caller.session();
    return StsDocuments.Identity.of(
        caller.account(), session == null ? null : session.origin().name(), decider.world());
  }

  /** Records a refusal with its cause, and returns the failure that the sender may see. */
  private Throwable recorded(S3Exchange exchange, RequestHead head, Throwable failure) {
    S3Exception answer =
        failure instanceof TokenRefusedException
            ? ErrorCode.ACCESS_DENIED.because(TokenRefusedException.FOR_THE_SENDER)
            : failure instanceof S3Exception error ? error : null;
    RequestTrace trace = exchange.trace();
    StsRequest request = trace.stsRequest();
    if (answer == null
        || request == null
        || !(answer.isRefusal() || answer.is(ErrorCode.IDP_COMMUNICATION_ERROR))) {
      return failure;
    }
    if (failure instanceof TokenRefusedException) {
      sessions.webIdentities().noteRefusal(exchange.client());
    }
    World world = Objects.requireNonNullElseGet(trace.world(), deciders.worlds()::current);
    sessions
        .refusals()
        .record(
            new SessionRefusals.Attempt(
                "sts." + request.action(),
                trace.caller(),
                trace.caller() == null && request.webIdentityToken() == null
                    ? Authenticator.namedBy(head, world).orElse(null)
                    : null,
                request.role(),
                exchange.origin()),
            (RuntimeException) failure,
            StsDocuments.inOwnCodes(answer),
            world);
    return answer;
  }
}
