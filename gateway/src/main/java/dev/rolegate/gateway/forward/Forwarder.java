package dev.rolegate.gateway.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.gateway.wire.Loop;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.document.SettingsDocuments;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.listing.NarrowedListing;
import dev.rolegate.s3.operation.BodyKind;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.xml.Element;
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
    return IdleOptions.dropFrom(passage)
        .compose(plain -> new Upload(plain, body).forward())
        .onComplete(end -> passage.ended().complete());
  }

  /** Forwards any other operation, given its verified body. */
  public Future<Void> forward(Exchange exchange, Allowed allowed, byte[] body) {
    Passage passage = new Passage(exchange, allowed, shared);
    return IdleOptions.dropFrom(passage)
        .compose(
            plain ->
                SubresourceSupport.isOptional(allowed.operation().type())
                    ? new OptionalFeature(plain, body).forward(() -> send(plain, body))
                    : send(plain, body))
        .onComplete(end -> passage.ended().complete());
  }

  /** Sets the tags of the bucket that the operation has just created, if its store has tags. */
  public Future<Void> tagNewBucket(Allowed creation, Element tagging) {
    Operation operation = creation.operation();
    Bucket bucket =
        shared
            .world()
            .get()
            .liveBucket(operation.bucket())
            .filter(made -> made.projectId().equals(creation.caller().key().projectId()))
            .orElseThrow(() -> ErrorCode.NO_SUCH_BUCKET.because("The bucket was deleted at once."));
    OpenStore store = shared.stores().of(bucket.location());
    byte[] document = tagging.toDocument();
    StoreRequest request =
        new StoreRequest("PUT", "/" + bucket.location().name(), Map.of("tagging", ""), Map.of());
    Passage.describe(document, request);
    return store
        .subresources()
        .usage("tagging", request.path(), Map.of(), store.client())
        .compose(
            usage ->
                switch (usage) {
                  case LACKING -> Future.succeededFuture(true);
                  case UNKNOWN -> Future.succeededFuture(false);
                  case UNUSED, USED ->
                      store
                          .client()
                          .call(request, Digests.sha256Hex(document), document)
                          .map(reply -> reply.succeeded() || reply.status() == 501);
                })
        .transform(
            settled ->
                settled.succeeded() && settled.result()
                    ? Future.succeededFuture()
                    : Future.failedFuture(
                        ErrorCode.BAD_GATEWAY.because(
                            "The bucket was created, but the store did not take its tags: set them"
                                + " with PutBucketTagging.")));
  }

  private static Future<Void> send(Passage passage, byte[] body) {
    OperationType type = passage.operation().type();
    if (type.isListing()
        && (!passage.allowed().seesEverything()
            || NarrowedListing.isContinuedBy(passage.operation()))) {
      return new ListingWalk(passage)
          .answer(() -> new NarrowedListing(passage.operation(), passage.allowed().visiblePaths()));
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
      return Loop.offload(() -> documentFor(passage, body))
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

  private static byte[] documentFor(Passage passage, byte[] body) {
    OperationType type = passage.operation().type();
    byte[] document = SettingsDocuments.rewrite(type, body);
    return type == OperationType.PUT_BUCKET_ENCRYPTION
        ? passage.restoreAccounts(new String(document, UTF_8)).getBytes(UTF_8)
        : document;
  }

  /** Succeeds if the operation's object exists. */
  public Future<Void> checkObjectExists(Exchange exchange, Allowed allowed) {
    return IdleOptions.dropFrom(new Passage(exchange, allowed, shared))
        .compose(Forwarder::checkExists);
  }

  static Future<Void> checkExists(Passage passage) {
    Operation operation = passage.operation();
    Map<String, String> version = new HashMap<>(operation.parameters());
    version.keySet().retainAll(Set.of("versionId"));
    return passage
        .client()
        .call(new StoreRequest("HEAD", passage.allowed().pathInStore(), version, Map.of()))
        .map(
            reply -> {
              // A HEAD without the customer's encryption key is a 400, and shows that the object is
              // there.
              if (reply.succeeded()
                  || (reply.status() == 400
                      && !StoreErrors.isAboutTheGateway(reply.error(), operation))) {
                return null;
              }
              throw failureOfHead(reply, operation, passage.client());
            });
  }

  static S3Exception failureOfHead(StoreReply reply, Operation operation, StoreClient client) {
    return reply.status() == 404
        ? ErrorCode.NO_SUCH_KEY
            .because("The specified key does not exist.")
            .with("Key", operation.key())
        : Relay.forClient(reply.error(), operation, client.store());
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
