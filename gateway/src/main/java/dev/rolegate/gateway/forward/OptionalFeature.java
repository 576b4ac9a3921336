package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.copy.ObjectAt;
import dev.rolegate.gateway.store.ObjectLookup;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.gateway.wire.Loop;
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
 * An operation on a subresource that not every store has. Where the store lacks it, a read gets the
 * answer of a bucket that does not use it. A write that asks for just that succeeds on any store.
 */
record OptionalFeature(Passage passage, byte[] body) {
  /** The step sends the operation to the store. */
  Future<Void> forward(Supplier<Future<Void>> send) {
    Operation operation = passage.operation();
    boolean read = operation.type().method().equals("GET");
    ObjectAt.checkKey(passage.store(), operation.key());
    return passage
        .store()
        .subresources()
        .objection(operation, passage.allowed().pathInStore(), passage.client())
        .compose(
            objection -> {
              if (objection.isEmpty()) {
                return send.get();
              } else if (read && objection.get().status() == 501) {
                return answerAsUnused();
              }
              throw Relay.forClient(objection.get(), operation, passage.client().store());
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
    Operation operation = passage.operation();
    return switch (operation.type()) {
      case LIST_OBJECT_VERSIONS ->
          new ListingWalk(passage)
              .answer(
                  () ->
                      NarrowedListing.ofNullVersions(operation, passage.allowed().visiblePaths()));
      case GET_OBJECT_ATTRIBUTES -> attributes();
      default ->
          checkExists()
              .compose(there -> passage.exchange().answer(UnusedFeatures.answerTo(operation)));
    };
  }

  private Future<Void> attributes() {
    StoreRequest get = passage.request();
    StoreRequest head = new StoreRequest("HEAD", get.path(), get.parameters(), get.headers());
    Conditions conditions = Conditions.takeFrom(head.headers(), "");
    head.parameters().remove("attributes");
    head.headers().keySet().removeIf(name -> !name.contains("-customer-"));
    head.headers().put("x-amz-checksum-mode", "ENABLED");
    return passage
        .send(head, Digests.EMPTY_SHA256, StoreClient.NO_BODY, StoreReply::read)
        .compose(
            reply -> {
              if (!reply.succeeded()) {
                throw Forwarder.failureOfHead(reply, passage.operation(), passage.client());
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
                      passage.exchange().putHeader(name, value);
                    }
                  });
              return unmet.isEmpty()
                  ? passage.exchange().answer(document)
                  : passage.exchange().answer(304);
            });
  }

  private Future<Void> succeedIfAlreadySo(S3Exception refusal) {
    OperationType type = passage.operation().type();
    return Loop.offload(() -> UnusedFeatures.isAskedFor(type, body))
        .compose(asked -> asked ? usage() : Future.failedFuture(refusal))
        .compose(usage -> usage.isAbsent() ? checkExists() : Future.<Void>failedFuture(refusal))
        .compose(there -> passage.exchange().answer(type.method().equals("DELETE") ? 204 : 200));
  }

  /** In a bucket without locks, stores refuse even to read an object's. */
  private Future<SubresourceSupport.Usage> usage() {
    Operation operation = passage.operation();
    String subresource = operation.type().subresource();
    return subresource.equals("retention") || subresource.equals("legal-hold")
        ? passage.usageOf("object-lock")
        : passage
            .store()
            .subresources()
            .usage(
                subresource,
                passage.allowed().pathInStore(),
                operation.parameters(),
                passage.client());
  }

  private Future<Void> checkExists() {
    return passage.operation().key().isEmpty()
        ? Future.succeededFuture()
        : Forwarder.checkExists(passage);
  }
}
