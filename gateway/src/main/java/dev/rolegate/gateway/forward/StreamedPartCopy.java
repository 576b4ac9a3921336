package dev.rolegate.gateway.forward;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Answer;
import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.s3.answer.LocalAnswers;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Verifier;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * UploadPartCopy as a download and an upload through the gateway. Ceph RGW decodes the source of a
 * part copy twice, so for a key with {@code %} or {@code ?} it would read another object than was
 * authorized, or crash.
 */
record StreamedPartCopy(Passage passage, CopySource source) {
  private static final String SOURCE = "x-amz-copy-source-";

  static boolean isNeeded(Operation operation) {
    return operation.type() == OperationType.UPLOAD_PART_COPY
        && requireNonNull(operation.source()).key().matches("(?s).*[%?].*");
  }

  Future<Void> forward(StoreRequest copy) {
    return passage.send(
        download(copy),
        Digests.EMPTY_SHA256,
        StoreClient.NO_BODY,
        content -> {
          if (content.status() < 300) {
            return upload(copy, content);
          }
          return StoreReply.read(content)
              .map(
                  reply -> {
                    // A source that is "not modified" fails a copy's condition.
                    throw refusal(
                        reply.status() == 304 ? StoreErrors.read(412, "") : reply.error());
                  });
        });
  }

  private StoreRequest download(StoreRequest copy) {
    StoreRequest get =
        new StoreRequest(
            "GET",
            PercentCoding.encodePath("/" + source.bucket() + "/" + source.key()),
            Map.of(),
            Map.of());
    if (source.versionId() != null) {
      get.parameters().put("versionId", source.versionId());
    }
    copy.headers()
        .forEach(
            (name, value) -> {
              if (name.startsWith(SOURCE)) {
                get.headers()
                    .put(name.replace(SOURCE, name.contains("-customer-") ? "x-amz-" : ""), value);
              }
            });
    return get;
  }

  private Future<Void> upload(StoreRequest copy, Answer content) {
    String range = copy.headers().get(SOURCE + "range");
    // A download is lenient about a range that overshoots or is malformed, and a copy must not be.
    if (content.length() < 0
        || (range != null
            && !String.valueOf(content.header("content-range"))
                .startsWith(range.replace('=', ' ') + "/"))) {
      return Future.failedFuture(
          ErrorCode.INVALID_ARGUMENT.because(
              "The copy's range must be bytes=FIRST-LAST, within the source."));
    }
    copy.headers().keySet().removeIf(name -> name.startsWith(CopySource.HEADER));
    return passage
        .open(copy, Verifier.UNSIGNED_PAYLOAD, content.length())
        .compose(
            part ->
                Receipt.await(
                    passage,
                    part,
                    content
                        .read(
                            BodyReader.of(
                                piece -> {
                                  passage.checkBucketsStand();
                                  part.write(piece);
                                },
                                part::flush))
                        .onSuccess(end -> part.end()),
                    Optional::empty))
        .compose(receipt -> answer(receipt, content.header("x-amz-version-id")));
  }

  private Future<Void> answer(Receipt receipt, @Nullable String sourceVersion) {
    if (sourceVersion != null) {
      passage.exchange().putHeader("x-amz-copy-source-version-id", sourceVersion);
    }
    return passage
        .exchange()
        .answer(LocalAnswers.copiedPart(receipt.etag(), passage.allowed().decider().now()));
  }

  private S3Exception refusal(S3Exception stated) {
    return Relay.forClient(stated, passage.operation(), passage.client().store());
  }
}
