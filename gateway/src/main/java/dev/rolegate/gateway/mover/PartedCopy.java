package dev.rolegate.gateway.mover;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.copy.ObjectAt;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.gateway.state.OpenUploads;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Answer;
import dev.rolegate.s3.document.PartList;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.ObjectHeaders;
import dev.rolegate.s3.xml.XmlText;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies a large object as a multipart upload. The upload is noted before it is begun, so it is
 * aborted whatever becomes of this run. Every method blocks.
 */
final class PartedCopy {
  private static final Logger LOG = LoggerFactory.getLogger(PartedCopy.class);
  static final long PART_BYTES = 32 << 20;
  private static final int MAX_PARTS = 10_000;
  private static final int PARTS_AT_ONCE = 8;
  private static final String CHANGED = "it changed during the copy";

  private final ObjectCopy copy;
  private final Run run;
  private final ObjectAt from;
  private final ObjectAt to;
  private volatile boolean givenUp;

  PartedCopy(ObjectCopy copy) {
    this.copy = copy;
    this.run = copy.run;
    this.from = copy.from;
    this.to = copy.to;
  }

  /**
   * Aborts a noted upload, or finishes one that was completed. If its id never came, that is any of
   * its key that has no part and is not another run's.
   */
  static void abandon(Workshop shop, OpenUploads.Upload upload) {
    Location location = upload.location();
    StoreObjects objects = objectsOf(shop, upload);
    try {
      if (upload.uploadId() != null) {
        if (!objects.abort(upload.key(), upload.uploadId())) {
          tag(objects, upload);
        }
      } else {
        List<String> empty = objects.emptyUploadsOf(upload.key());
        List<OpenUploads.Upload> noted = shop.uploads().in(location.store());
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
    shop.uploads().remove(upload);
  }

  void perform() {
    Answer source = source();
    Map<String, String> headers = ObjectHeaders.of(source.headers());
    headers.putAll(
        Flight.retrying(
            run,
            () ->
                Flight.fly(
                    run,
                    1,
                    copy::check,
                    copy.moved,
                    copier -> copier.tags(from, source, to.store()))));
    OpenUploads.Upload upload = Flight.retrying(run, () -> begin(headers));
    try {
      Map<String, String> id = Map.of("uploadId", requireNonNull(upload.uploadId()));
      byte[] parts = new PartList(copyParts(source, id)).toDocument(Set.of());
      // A part that the store copied itself does not show which content it came from.
      if (!Objects.equals(source().header("etag"), source.header("etag"))) {
        throw Miss.failed(CHANGED);
      }
      upload = upload.known(requireNonNull(upload.uploadId()), headers.get("x-amz-tagging"));
      run.shop.uploads().save(upload);
      Flight.retrying(
          run,
          () -> {
            copy.requireDestinationAsListed();
            return copy.call(
                to, to.request("POST", id, Map.of("content-type", "application/xml")), parts);
          });
    } catch (RuntimeException e) {
      giveUp(upload);
      throw e;
    }
    try {
      tag(objectsOf(run.shop, upload), upload);
    } catch (StoreFailure failure) {
      throw Miss.failed("its tags were not set: " + failure.withoutTheStore());
    }
    run.shop.uploads().remove(upload);
  }

  /** Ceph RGW 16 ignores the tags that an upload is begun with. */
  private static void tag(StoreObjects objects, OpenUploads.Upload completed) {
    if (completed.tagging() != null) {
      objects.tagIfUntagged(completed.key(), completed.tagging());
    }
  }

  private static StoreObjects objectsOf(Workshop shop, OpenUploads.Upload upload) {
    return shop.stores().of(upload.location()).buckets().objectsIn(upload.location().name());
  }

  private Answer source() {
    return Flight.retrying(run, () -> Optional.ofNullable(copy.head(from)))
        .orElseThrow(() -> Miss.skipped(Miss.VANISHED));
  }

  private OpenUploads.Upload begin(Map<String, String> headers) {
    OpenUploads.Upload upload =
        new OpenUploads.Upload(
            RandomText.token(), run.name, copy.mandate.to.location(), to.key(), null, null);
    run.shop.uploads().save(upload);
    // After a failure the store may yet begin it, so it is left to be aborted once the run is over.
    OpenUploads.Upload begun =
        upload.known(
            XmlText.first(
                    copy.call(
                            to,
                            to.request("POST", Map.of("uploads", ""), headers),
                            StoreClient.NO_BODY)
                        .body(),
                    "UploadId")
                .orElseThrow(() -> Miss.failed("the store gave no upload id")),
            null);
    run.shop.uploads().save(begun);
    return begun;
  }

  private List<PartList.Part> copyParts(Answer source, Map<String, String> id) {
    long size = source.length();
    if (size <= 0) {
      throw Miss.failed(CHANGED);
    }
    long each = Math.max(PART_BYTES, (size + MAX_PARTS - 1) / MAX_PARTS);
    List<PartList.Part> parts = new ArrayList<>();
    Deque<CompletableFuture<PartList.Part>> going = new ArrayDeque<>();
    try {
      for (long start = 0; start < size || !going.isEmpty(); ) {
        if (start < size && going.size() < PARTS_AT_ONCE) {
          int number = (int) (start / each) + 1;
          long first = start;
          long length = Math.min(each, size - start);
          going.add(
              CompletableFuture.supplyAsync(
                  () -> Flight.retrying(run, () -> copyPart(source, id, number, first, length)),
                  run.partWorkers));
          start += length;
        } else {
          parts.add(Flight.await(going.getFirst(), copy::check));
          going.remove();
        }
      }
      return parts;
    } finally {
      // No part may still be on its way when the upload is aborted.
      givenUp = true;
      going.forEach(part -> part.handle((done, failure) -> true).join());
    }
  }

  private PartList.Part copyPart(
      Answer source, Map<String, String> id, int number, long first, long length) {
    Runnable check =
        () -> {
          if (givenUp) {
            throw Miss.failed("another part failed");
          }
          copy.check();
        };
    check.run();
    String range = "bytes=" + first + "-" + (first + length - 1);
    StoreRequest put = to.request("PUT", id, Map.of());
    put.parameters().put("partNumber", Integer.toString(number));
    String etag;
    if (from.canBeCopiedBy(to.store(), true)) {
      copy.countOnTheStore(length);
      put.headers()
          .putAll(Map.of(CopySource.HEADER, from.asCopySource(), "x-amz-copy-source-range", range));
      etag =
          XmlText.first(
                  Flight.fly(
                          run,
                          1,
                          check,
                          copy.moved,
                          copier -> copier.call(to.store(), put, StoreClient.NO_BODY))
                      .body(),
                  "ETag")
              .orElse("");
    } else {
      etag =
          Flight.fly(
              run,
              2,
              check,
              copy.moved,
              copier ->
                  copier.stream(
                          from,
                          Map.of("range", range),
                          to.store(),
                          part -> {
                            if (!Objects.equals(part.header("etag"), source.header("etag"))) {
                              throw Miss.failed(CHANGED);
                            }
                            return io.vertx.core.Future.succeededFuture(put);
                          })
                      .map(copied -> requireNonNullElse(copied.stored().header("etag"), "")));
    }
    return new PartList.Part(number, etag, Map.of());
  }

  private void giveUp(OpenUploads.Upload upload) {
    try {
      abandon(run.shop, upload);
    } catch (StoreFailure | Problem e) {
      LOG.warn(
          "An upload of the transfer {} will be aborted later: {}",
          run.transfer.name(),
          Causes.of(e));
    }
  }
}
