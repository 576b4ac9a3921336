package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.store.ObjectLookup;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.gateway.store.copy.ObjectLocation;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.answer.AnswerHeaders;
import dev.rolegate.s3.answer.UnusedFeatures;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.listing.NarrowedListing;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Digests;
import io.vertx.core.Future;
import java.util.Set;
import java.util.function.Supplier;

/**
 * An operation on a subresource that some stores lack. On such a store, a read gets the response
 * for a bucket that does not use the feature. A write that asks for that same state succeeds on any
 * store.
 */
final class OptionalFeature {
  private final UpstreamRequest upstream;
  private final byte[] body;

  OptionalFeature(UpstreamRequest upstream, byte[] body) {
    this.upstream = upstream;
    this.body = body;
  }

  /** Performs the operation. The given step sends it to the store. */
  Future<Void> forward(Supplier<Future<Void>> send) {
    Operation operation = upstream.operation();
    boolean read = operation.type().method().equals("GET");
    ObjectLocation.checkKey(upstream.store(), operation.key());
    return upstream
        .store()
        .subresources()
        .objection(operation, upstream.allowed().pathInStore(), upstream.client())
        .compose(
            objection -> {
              if (objection.isEmpty()) {
                return send.get();
              } else if (read && objection.get().status() == 501) {
                return answerAsUnused();
              }
              throw ResponseRelay.forClient(objection.get(), operation, upstream.client().store());
            })
        .recover(
            failure ->
                !read
                        && failure instanceof S3Exception error
                        && Set.of(400, 404, 405, 501).contains(error.status())
                    ? succeedIfAlreadySo(error)
                    : Future.failedFuture(failure));
  }

  private Future<Void> answerAsUnused() {
    Operation operation = upstream.operation();
    return switch (operation.type()) {
      case LIST_OBJECT_VERSIONS ->
          new NarrowedListingCalls(upstream)
              .answer(
                  () ->
                      NarrowedListing.ofNullVersions(operation, upstream.allowed().visiblePaths()));
      case GET_OBJECT_ATTRIBUTES -> attributes();
      default ->
          checkExists()
              .compose(there -> upstream.exchange().answer(UnusedFeatures.answerTo(operation)));
    };
  }

  private Future<Void> attributes() {
    StoreRequest get = upstream.request();
    StoreRequest head = new StoreRequest("HEAD", get.path(), get.parameters(), get.headers());
    Conditions conditions = Conditions.takeFrom(head.headers(), "");
    head.parameters().remove("attributes");
    head.headers().keySet().removeIf(name -> !name.contains("-customer-"));
    head.headers().put("x-amz-checksum-mode", "ENABLED");
    return upstream
        .send(head, Digests.EMPTY_SHA256, StoreClient.NO_BODY, StoreReply::read)
        .compose(
            reply -> {
              if (!reply.succeeded()) {
                throw Forwarder.failureOfHead(reply, upstream.operation(), upstream.client());
              }
              byte[] document =
                  UnusedFeatures.attributes(
                      get.headers().getOrDefault("x-amz-object-attributes", ""),
                      Headers.of(reply.head().headers()));
              String unmet = conditions.unmetBy(ObjectLookup.stateIn(reply.head())).orElse("");
              if (unmet.equals(Conditions.IF_MATCH)
                  || unmet.equals(Conditions.IF_UNMODIFIED_SINCE)) {
                throw Conditions.failure(unmet);
              }
              AnswerHeaders.pass(
                  reply.head().headers(),
                  (name, value) -> {
                    if (name.equals("Last-Modified") || name.equals("x-amz-version-id")) {
                      upstream.exchange().putHeader(name, value);
                    }
                  });
              return unmet.isEmpty()
                  ? upstream.exchange().answer(document)
                  : upstream.exchange().answer(304);
            });
  }

  private Future<Void> succeedIfAlreadySo(S3Exception refusal) {
    OperationType type = upstream.operation().type();
    return EventLoop.offload(() -> UnusedFeatures.isAskedFor(type, body))
        .compose(asked -> asked ? usage() : Future.failedFuture(refusal))
        .compose(usage -> usage.isAbsent() ? checkExists() : Future.<Void>failedFuture(refusal))
        .compose(there -> upstream.exchange().answer(type.method().equals("DELETE") ? 204 : 200));
  }

  /**
   * Whether the feature is in use. In a bucket without Object Lock, stores refuse even to read an
   * object's lock.
   */
  private Future<SubresourceSupport.Usage> usage() {
    Operation operation = upstream.operation();
    String subresource = operation.type().subresource();
    return subresource.equals("retention") || subresource.equals("legal-hold")
        ? upstream.usageOf("object-lock")
        : upstream
            .store()
            .subresources()
            .usage(
                subresource,
                upstream.allowed().pathInStore(),
                operation.parameters(),
                upstream.client());
  }

  private Future<Void> checkExists() {
    return upstream.operation().key().isEmpty()
        ? Future.succeededFuture()
        : Forwarder.checkExists(upstream);
  }
}
