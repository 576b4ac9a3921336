package dev.rolegate.gateway.proxy.forward;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Location;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.proxy.authorize.AllowedOperation;
import dev.rolegate.gateway.proxy.exchange.S3Exchange;
import dev.rolegate.gateway.store.ConditionalWrite;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.SubresourceSupport;
import dev.rolegate.gateway.store.copy.ObjectLocation;
import dev.rolegate.gateway.wire.StoreCall;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.answer.AnswerFilters;
import dev.rolegate.s3.answer.KmsArns;
import dev.rolegate.s3.answer.StoreTokens;
import dev.rolegate.s3.answer.UploadIds;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.DefaultHeaders;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.signature.Digests;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Base64;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Builds and sends the store's request for one allowed operation, from that operation alone.
 *
 * @param ended completes once nothing more is expected of the store
 */
record UpstreamRequest(
    S3Exchange exchange,
    AllowedOperation allowed,
    ConnectedStore store,
    ForwardingResources resources,
    Promise<Void> ended) {
  UpstreamRequest(S3Exchange exchange, AllowedOperation allowed, ForwardingResources resources) {
    this(
        exchange,
        allowed,
        resources.stores().of(allowed.bucket().location()),
        resources,
        Promise.promise());
  }

  UpstreamRequest with(AllowedOperation less) {
    return new UpstreamRequest(exchange, less, store, resources, ended);
  }

  /** Hides the store's account in a KMS key's ARN. */
  String hideAccount(String arn) {
    return resources.uploadIds().kmsArns().forClient(arn);
  }

  /** Replaces each masked ARN in the text with the real one. */
  String restoreAccounts(String text) {
    return resources.uploadIds().kmsArns().forStore(text);
  }

  /** Whether the bucket uses a subresource now. */
  Future<SubresourceSupport.Usage> usageOf(String subresource) {
    return store.subresources().usage(subresource, "/" + bucketInStore(), Map.of(), client());
  }

  String bucketInStore() {
    return allowed.bucket().location().name();
  }

  StoreClient client() {
    return store.client();
  }

  Operation operation() {
    return allowed.operation();
  }

  UploadIds uploadIds() {
    return resources.uploadIds().at(allowed.bucket().location());
  }

  /** A new request for the operation, with the store's own upload ids. */
  StoreRequest request() {
    Operation operation = operation();
    StoreRequest request =
        new StoreRequest(
            operation.type().method(),
            allowed.pathInStore(),
            operation.parameters(),
            operation.headers());
    ObjectLocation.checkKey(store, operation.key());
    if (operation.source() != null) {
      request.headers().put(CopySource.HEADER, source().asCopySource());
    }
    request.headers().computeIfPresent(KmsArns.HEADER, (name, arn) -> restoreAccounts(arn));
    Map<String, String> parameters = request.parameters();
    parameters.computeIfPresent(
        "uploadId", (name, id) -> uploadIds().forStore(allowed.bucket().id(), operation.key(), id));
    parameters.computeIfPresent("upload-id-marker", (name, id) -> UploadIds.markerForStore(id));
    parameters.computeIfPresent("continuation-token", (name, token) -> StoreTokens.forStore(token));
    if (AnswerFilters.encodesNamesItself(operation.type())) {
      parameters.remove("encoding-type");
    }
    return request;
  }

  /** The source of a copy. */
  ObjectLocation source() {
    CopySource source = requireNonNull(operation().source());
    Location location = allowed.sourceLocation();
    return new ObjectLocation(
        resources.stores().of(location), location.name(), source.key(), source.versionId());
  }

  Future<Boolean> storeKeeps(ChecksumAlgorithm algorithm) {
    return store.checksums().keeps(algorithm, bucketInStore(), client());
  }

  /** The last check before the store may act. */
  void checkBucketsStand() {
    allowed.checkBucketsStand(resources.world().get());
  }

  /**
   * Opens a request whose body will be streamed. The call is aborted if the exchange ends first.
   */
  Future<StoreCall> open(StoreRequest request, String payloadHash, long length) {
    return client()
        .pool()
        .call()
        .map(
            call -> {
              guard(call);
              return client().begin(call, request, payloadHash, length, StoreClient.NO_BODY);
            });
  }

  /** Sends a request whose body is in memory, and passes the response to the reader. */
  <T> Future<T> send(
      StoreRequest request,
      String payloadHash,
      byte[] body,
      Function<StoreResponse, Future<T>> reader) {
    return client()
        .send(request, payloadHash, body, this::guard)
        .compose(
            answer -> {
              if (answer.status() < 400 || !simplify(request, answer)) {
                return reader.apply(answer);
              }
              return answer
                  .read(piece -> {})
                  .compose(end -> send(request, payloadHash, body, reader));
            });
  }

  /**
   * Removes from a refused request the options that the gateway can emulate, and returns whether
   * there were any. {@link ResponseRelay} emulates the part number and the part marker.
   */
  private static boolean simplify(StoreRequest request, StoreResponse refusal) {
    boolean read = request.method().equals("GET") || request.method().equals("HEAD");
    // A compressed error body cannot be read here.
    return (refusal.header("content-encoding") != null
            && request.headers().remove("accept-encoding") != null)
        || (refusal.status() == 501
            && ((read
                    && !request.headers().containsKey("range")
                    && request.parameters().remove("partNumber") != null)
                || request.parameters().remove("part-number-marker") != null
                || DefaultHeaders.dropOne(request.headers())));
  }

  /**
   * Aborts the call when the client leaves, unless it is a conditional write that was fully sent.
   * Its lock must be held until the outcome is known.
   */
  void guard(StoreCall call) {
    exchange.onOver(
        () -> {
          if (call.isSent() && isConditionalWrite()) {
            ended.future().onComplete(end -> call.reset());
          } else {
            call.reset();
          }
        });
    // Not an IOException: nothing was sent, so a conditional write's lock is free at once.
    if (exchange.response().isOver()) {
      throw ErrorCode.INCOMPLETE_BODY.because("The client disconnected.");
    }
    checkBucketsStand();
  }

  /** Prepares the conditions of a write. The write can only be finished through the result. */
  Future<ConditionalWrite> prepare(StoreRequest request) {
    return store.conditionalWrites().prepare(operation().type(), bucketInStore(), request);
  }

  /** Prepares and makes a write that is sent in one step. */
  <T> Future<T> write(StoreRequest request, Supplier<Future<T>> send) {
    return prepare(request).compose(write -> commit(write, send));
  }

  <T> Future<T> commit(ConditionalWrite write, Supplier<Future<T>> finish) {
    return write.commit(
        () -> {
          store.writes().admit(bucketInStore(), exchange.response().over());
          checkBucketsStand();
          return finish.get();
        });
  }

  private boolean isConditionalWrite() {
    return operation().type().permission() != Permission.STORAGE_OBJECTS_DOWNLOAD
        && Conditions.areIn(operation().headers());
  }

  Future<Void> sendDocument(StoreRequest request, byte[] document, ResponseRelay relay) {
    describe(document, request);
    return send(request, Digests.sha256Hex(document), document, relay::pass);
  }

  /**
   * Adds the headers for an XML body. Older stores require its MD5, which current clients replace
   * with a CRC.
   */
  static void describe(byte[] document, StoreRequest request) {
    request.headers().put("content-type", "application/xml");
    request
        .headers()
        .put(
            "content-md5",
            Base64.getEncoder().encodeToString(Digests.named("MD5").digest(document)));
  }
}
