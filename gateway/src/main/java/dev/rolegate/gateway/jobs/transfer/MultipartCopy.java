package dev.rolegate.gateway.jobs.transfer;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.state.TransferUploads;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.copy.ObjectLocation;
import dev.rolegate.gateway.store.copy.ObjectTags;
import dev.rolegate.gateway.store.copy.StoreRead;
import dev.rolegate.gateway.store.copy.StoreRefusalException;
import dev.rolegate.gateway.store.copy.StoreWrite;
import dev.rolegate.gateway.store.copy.StreamingCopier;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.condition.EntityTags;
import dev.rolegate.s3.document.PartList;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies a large object as a multipart upload. The upload is recorded in the database before it
 * starts, so it can be aborted even if this run crashes. Every method blocks.
 */
final class MultipartCopy {
  private static final Logger LOG = LoggerFactory.getLogger(MultipartCopy.class);
  static final long PART_BYTES = 32 << 20;
  private static final int MAX_PARTS = 10_000;
  private static final int PARTS_AT_ONCE = 8;

  /** A part was read from a different version of the source than the first. */
  private static final class SourceChanged extends RuntimeException {
    SourceChanged() {
      super("the source changed", null, false, false);
    }
  }

  private final ObjectCalls calls;
  private final CopyContext context;
  private final long listedSize;
  private final TransferRun run;
  private final ObjectLocation from;
  private final ObjectLocation to;
  private volatile boolean givenUp;

  MultipartCopy(ObjectCalls calls, CopyContext context, long listedSize) {
    this.calls = calls;
    this.context = context;
    this.listedSize = listedSize;
    this.run = calls.run;
    this.from = calls.from;
    this.to = calls.to;
  }

  /**
   * Aborts a recorded upload, or sets its tags if it had completed. If its id was never received,
   * aborts every upload of its key that has no part and belongs to no other run.
   */
  static void abandon(TransferServices services, TransferUploads.Upload upload) {
    Location location = upload.location();
    StoreObjects objects = objectsOf(services, upload);
    try {
      if (upload.uploadId() != null) {
        if (!objects.abort(upload.key(), upload.uploadId())) {
          tag(objects, upload);
        }
      } else {
        List<String> empty = objects.emptyUploadsOf(upload.key());
        List<TransferUploads.Upload> noted = services.uploads().in(location.store());
        empty.stream()
            .filter(id -> noted.stream().noneMatch(other -> id.equals(other.uploadId())))
            .forEach(id -> objects.abort(upload.key(), id));
      }
    } catch (StoreFailure failure) {
      if (!failure.isRefusal()) {
        throw failure;
      }
      LOG.warn(
          "An upload of a transfer may stay open in {}: {}", location.name(), failure.getMessage());
    }
    services.uploads().remove(upload);
  }

  /**
   * Copies the object. Empty if the source changed, in which case nothing was written.
   *
   * @param beforeCommit receives the ETag that the object should get
   */
  Optional<ObjectCopy.Written> perform(DestinationState there, Consumer<String> beforeCommit) {
    // Detect a conflict before copying the parts, not after.
    if (there.listed() == null && calls.head(to, -1).isPresent()) {
      throw Conditions.failure(Conditions.IF_NONE_MATCH);
    }
    StoreResponse source = source();
    Map<String, String> headers =
        calls.retried(1, copier -> context.headersOf(source, calls, copier));
    ChecksumAlgorithm algorithm = algorithm();
    if (algorithm != null) {
      headers.put("x-amz-checksum-algorithm", algorithm.name());
    }
    TransferUploads.Upload upload = CopyStep.retrying(run, () -> begin(headers));
    StoreReply completed;
    try {
      Map<String, String> id = Map.of("uploadId", requireNonNull(upload.uploadId()));
      PartList parts = new PartList(copyParts(source, id, algorithm));
      // A server-side part copy does not report which version of the source it read.
      if (!ObjectMetadata.isSameVersion(source, source())) {
        throw new SourceChanged();
      }
      upload = upload.known(requireNonNull(upload.uploadId()), headers.get(ObjectTags.HEADER));
      run.services.uploads().save(upload);
      completed =
          calls.retried(
              1,
              copier ->
                  copier.write(
                      there.write(
                          OperationType.COMPLETE_MULTIPART_UPLOAD,
                          to.request("POST", id, Map.of("content-type", "application/xml")),
                          md5 -> beforeCommit.accept(etagOf(parts))),
                      parts.toDocument(parts.algorithms())));
    } catch (RuntimeException e) {
      giveUp(upload);
      if (e instanceof SourceChanged) {
        return Optional.empty();
      }
      throw e;
    }
    try {
      tag(objectsOf(run.services, upload), upload);
    } catch (StoreFailure failure) {
      // The tag check that follows will fail this copy.
      LOG.warn("The transfer {} cannot set tags: {}", run.transfer.name(), failure.getMessage());
    }
    run.services.uploads().remove(upload);
    return Optional.of(
        new ObjectCopy.Written(
            source, XmlText.first(completed.body(), "ETag").orElse(""), upload.tagging() != null));
  }

  /** The checksum algorithm for streamed parts. Null if each part is sent with its MD5. */
  private @Nullable ChecksumAlgorithm algorithm() {
    ConnectedStore store = to.store();
    boolean kept =
        !from.canBeCopiedBy(store, true)
            && calls.retried(
                0,
                copier ->
                    store.checksums().keeps(ChecksumAlgorithm.CRC32, to.bucket(), store.client()));
    return kept ? ChecksumAlgorithm.CRC32 : null;
  }

  /** Computes S3's multipart ETag: the MD5 of the parts' MD5s, and their count. */
  private static String etagOf(PartList list) {
    MessageDigest md5 = Digests.named("MD5");
    list.parts().stream()
        .map(part -> EntityTags.bare(part.etag()))
        .filter(etag -> etag.matches("\\p{XDigit}{32}"))
        .forEach(etag -> md5.update(HexFormat.of().parseHex(etag)));
    return HexFormat.of().formatHex(md5.digest()) + "-" + list.parts().size();
  }

  /** Sets the tags afterwards, because Ceph RGW 16 ignores those of CreateMultipartUpload. */
  private static void tag(StoreObjects objects, TransferUploads.Upload completed) {
    if (completed.tagging() != null) {
      objects.tagIfUntagged(completed.key(), completed.tagging());
    }
  }

  private static StoreObjects objectsOf(TransferServices services, TransferUploads.Upload upload) {
    return services.stores().of(upload.location()).buckets().objectsIn(upload.location().name());
  }

  private StoreResponse source() {
    return calls.head(from, listedSize).orElseThrow(ObjectFailedException::vanished);
  }

  private TransferUploads.Upload begin(Map<String, String> headers) {
    TransferUploads.Upload upload =
        new TransferUploads.Upload(
            RandomText.token(), run.name, calls.permissions.to.location(), to.key(), null, null);
    run.services.uploads().save(upload);
    // After a failure the store may still create the upload, so the record stays, and the upload is
    // aborted once the run has ended.
    TransferUploads.Upload begun =
        upload.known(
            XmlText.first(
                    calls
                        .once(
                            1,
                            copier ->
                                copier
                                    .call(
                                        to.store(),
                                        to.request("POST", Map.of("uploads", ""), headers))
                                    .recover(
                                        failure ->
                                            Future.failedFuture(
                                                headers.containsKey(ObjectTags.HEADER)
                                                    ? ObjectTags.explain(failure)
                                                    : failure)))
                        .body(),
                    "UploadId")
                .orElseThrow(() -> ObjectFailedException.failed("the store gave no upload id")),
            null);
    run.services.uploads().save(begun);
    return begun;
  }

  private List<PartList.Part> copyParts(
      StoreResponse source, Map<String, String> id, @Nullable ChecksumAlgorithm algorithm) {
    long size = source.length();
    if (size <= 0) {
      throw new SourceChanged();
    }
    long each = Math.max(PART_BYTES, (size + MAX_PARTS - 1) / MAX_PARTS);
    List<PartList.Part> parts = new ArrayList<>();
    Deque<CompletableFuture<PartList.Part>> inProgress = new ArrayDeque<>();
    try {
      for (long start = 0; start < size || !inProgress.isEmpty(); ) {
        if (start < size && inProgress.size() < PARTS_AT_ONCE) {
          int number = (int) (start / each) + 1;
          long first = start;
          long length = Math.min(each, size - start);
          inProgress.add(
              CompletableFuture.supplyAsync(
                  () ->
                      CopyStep.retrying(
                          run, () -> copyPart(source, id, algorithm, number, first, length)),
                  run.partWorkers));
          start += length;
        } else {
          parts.add(CopyStep.await(inProgress.getFirst(), calls::check));
          inProgress.remove();
        }
      }
      return parts;
    } finally {
      // No part may still be in progress when the upload is aborted.
      givenUp = true;
      inProgress.forEach(part -> part.handle((done, failure) -> true).join());
    }
  }

  private PartList.Part copyPart(
      StoreResponse source,
      Map<String, String> id,
      @Nullable ChecksumAlgorithm algorithm,
      int number,
      long first,
      long length) {
    Runnable check =
        () -> {
          if (givenUp) {
            throw ObjectFailedException.failed("another part failed");
          }
          calls.check();
        };
    check.run();
    String range = "bytes=" + first + "-" + (first + length - 1);
    StoreRequest put = to.request("PUT", id, Map.of());
    put.parameters().put("partNumber", Integer.toString(number));
    try {
      if (from.canBeCopiedBy(to.store(), true)) {
        calls.countServerSideCopy(length);
        put.headers()
            .putAll(
                Map.of(CopySource.HEADER, from.asCopySource(), "x-amz-copy-source-range", range));
        StoreReply reply =
            CopyStep.runOnce(run, 1, check, calls.moved, copier -> copier.call(to.store(), put));
        return new PartList.Part(number, XmlText.first(reply.body(), "ETag").orElse(""), Map.of());
      }
      Function<StoreResponse, Future<StoreWrite>> upload =
          part -> {
            if (!Objects.equals(part.header("etag"), source.header("etag"))) {
              throw new SourceChanged();
            }
            return Future.succeededFuture(
                new StoreWrite(to, OperationType.UPLOAD_PART, put, algorithm));
          };
      StoreRead read = new StoreRead(from, Map.of("range", range), source.length());
      StreamingCopier.Copied copied =
          CopyStep.runOnce(run, 2, check, calls.moved, copier -> copier.stream(read, upload));
      Checksum checksum = copied.checksum();
      return new PartList.Part(
          number,
          requireNonNullElse(copied.stored().header("etag"), ""),
          checksum == null ? Map.of() : Map.of(checksum.algorithm(), checksum.value()));
    } catch (StoreRefusalException | S3Exception fault) {
      // The range request fails if the source has shrunk.
      throw ObjectMetadata.isSameVersion(source, source()) ? fault : new SourceChanged();
    }
  }

  private void giveUp(TransferUploads.Upload upload) {
    try {
      abandon(run.services, upload);
    } catch (StoreFailure | Problem e) {
      LOG.warn(
          "An upload of the transfer {} will be aborted later: {}",
          run.transfer.name(),
          FailureMessages.of(e));
    }
  }
}
