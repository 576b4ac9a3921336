package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.gateway.wire.Loop;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.document.SettingsDocuments;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.listing.NarrowedListing;
import dev.rolegate.s3.operation.BodyKind;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Digests;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/** Forwards the operations that the store performs. */
public record Forwarder(Shared shared) {
  /** Stores an object or a part, and leaves the answer to the caller. */
  public Future<Receipt> upload(Exchange exchange, Allowed allowed, ClientBody body) {
    Passage passage = new Passage(exchange, allowed, shared);
    return new Upload(passage, body).forward().onComplete(end -> passage.ended().complete());
  }

  /** Forwards any other operation, given its verified body. */
  public Future<Void> forward(Exchange exchange, Allowed allowed, byte[] body) {
    Passage passage = new Passage(exchange, allowed, shared);
    if (!SubresourceSupport.isOptional(allowed.operation().type())) {
      return send(passage, body).onComplete(end -> passage.ended().complete());
    }
    return passage
        .store()
        .subresources()
        .objection(allowed.operation(), allowed.pathInStore(), passage.client())
        .compose(
            objection -> {
              if (objection.isPresent()) {
                throw Relay.forClient(
                    objection.get(), allowed.operation(), passage.client().store());
              }
              return send(passage, body);
            });
  }

  private static Future<Void> send(Passage passage, byte[] body) {
    OperationType type = passage.operation().type();
    if (type.isListing()
        && (!passage.allowed().seesEverything()
            || NarrowedListing.isContinuedBy(passage.operation()))) {
      return new ListingWalk(passage).answer(passage.allowed()::visiblePaths);
    }
    StoreRequest request = passage.request();
    if (type == OperationType.DELETE_OBJECTS) {
      return new BatchDelete(passage).forward(request, body);
    }
    if (type == OperationType.COMPLETE_MULTIPART_UPLOAD) {
      return new Completion(passage, request).forward(body);
    }
    if (ReadConditions.areIn(passage.operation())) {
      return new ReadConditions(passage).forward(request);
    }
    if (type.body() == BodyKind.DOCUMENT) {
      return Loop.offload(() -> SettingsDocuments.rewrite(type, body))
          .compose(document -> passage.sendDocument(request, document, new Relay(passage)));
    }
    Supplier<Future<Void>> plain =
        () ->
            passage.send(
                request, Digests.EMPTY_SHA256, StoreClient.NO_BODY, new Relay(passage)::pass);
    Supplier<Future<Void>> write =
        () ->
            withoutUnkeptChecksum(passage, request).compose(ready -> passage.write(request, plain));
    return switch (type) {
      case COPY_OBJECT, UPLOAD_PART_COPY -> new Copy(passage, request).forward(write);
      case DELETE_OBJECT -> passage.prepare(request).compose(deletion -> deletion.commit(plain));
      case CREATE_MULTIPART_UPLOAD ->
          UploadConditions.ofCreate(passage, request)
              .compose(held -> withoutUnkeptChecksum(passage, request))
              .compose(ready -> plain.get());
      case ABORT_MULTIPART_UPLOAD ->
          UploadConditions.ofAbort(passage, request).compose(held -> plain.get());
      default -> plain.get();
    };
  }

  /** Succeeds if the operation's object exists. */
  public Future<Void> checkObjectExists(Allowed allowed) {
    Operation operation = allowed.operation();
    StoreClient client = shared.stores().of(allowed.bucket().location()).client();
    Map<String, String> version = new HashMap<>(operation.parameters());
    version.keySet().retainAll(Set.of("versionId"));
    return client
        .call(new StoreRequest("HEAD", allowed.pathInStore(), version, Map.of()))
        .map(
            reply -> {
              if (reply.status() == 404) {
                throw ErrorCode.NO_SUCH_KEY
                    .because("The specified key does not exist.")
                    .with("Key", operation.key());
              }
              // A HEAD without the customer's encryption key is a 400, and shows that the object is
              // there.
              if (!reply.succeeded() && reply.status() != 400) {
                throw Relay.forClient(reply.error(), operation, client.store());
              }
              return null;
            });
  }

  /** Create and Copy must not announce a checksum that the store will not be sent. */
  private static Future<Void> withoutUnkeptChecksum(Passage passage, StoreRequest request) {
    String algorithm = request.headers().get("x-amz-checksum-algorithm");
    Future<Boolean> kept =
        algorithm == null
            ? Future.succeededFuture(false)
            : passage.storeKeeps(ChecksumAlgorithm.named(algorithm));
    return kept.map(
        keeps -> {
          if (!keeps) {
            request.headers().remove("x-amz-checksum-algorithm");
            request.headers().remove("x-amz-checksum-type");
          }
          return null;
        });
  }
}
