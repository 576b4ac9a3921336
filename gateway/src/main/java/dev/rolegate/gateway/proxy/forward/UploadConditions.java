package dev.rolegate.gateway.proxy.forward;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.store.StoreContents;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;

/**
 * The conditions on creating and aborting a multipart upload. Neither changes an object, so neither
 * locks it.
 */
final class UploadConditions {
  private static final String INITIATED = "x-amz-if-match-initiated-time";

  private UploadConditions() {}

  /** Checks the conditions on CreateMultipartUpload, which is where MinIO's clients send them. */
  static Future<Void> ofCreate(UpstreamRequest upstream, StoreRequest request) {
    Conditions conditions = Conditions.takeFrom(request.headers(), "");
    return conditions.isEmpty()
        ? Future.succeededFuture()
        : upstream.store().conditionalWrites().check(request, conditions).mapEmpty();
  }

  static Future<Void> ofAbort(UpstreamRequest upstream, StoreRequest request) {
    String stated = request.headers().remove(INITIATED);
    if (stated == null) {
      return Future.succeededFuture();
    }
    long second = Conditions.requiredTime(stated).getEpochSecond();
    String uploadId = requireNonNull(request.parameters().get("uploadId"));
    StoreContents contents = upstream.store().buckets().contentsOf(upstream.bucketInStore());
    return EventLoop.offload(
            upstream.store().worker(),
            () -> contents.beginningOf(upstream.operation().key(), uploadId))
        .map(
            begun -> {
              if (begun
                      .orElseThrow(
                          () ->
                              ErrorCode.NO_SUCH_UPLOAD.because(
                                  "The store does not list that upload."))
                      .getEpochSecond()
                  != second) {
                throw Conditions.failure(INITIATED);
              }
              return null;
            });
  }
}
