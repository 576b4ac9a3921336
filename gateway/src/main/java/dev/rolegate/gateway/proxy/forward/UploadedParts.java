package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Lists the uploaded parts of a multipart upload from the store, one page at a time. */
final class UploadedParts {
  private static final int PAGE = 1000;
  private static final int MAX_PARTS = 10_000;

  /** The embedded store ignores the page size and returns all parts at once. */
  private static final int MAX_PAGE_BYTES = 8 << 20;

  final Map<Integer, Long> sizes = new HashMap<>();
  final Map<Integer, String> checksums = new HashMap<>();

  private final UpstreamRequest upstream;
  private final StoreRequest upload;
  private final @Nullable ChecksumAlgorithm algorithm;

  /** Collects the parts' checksums of the given algorithm, if there is one. */
  UploadedParts(
      UpstreamRequest upstream, StoreRequest upload, @Nullable ChecksumAlgorithm algorithm) {
    this.upstream = upstream;
    this.upload = upload;
    this.algorithm = algorithm;
  }

  /**
   * Returns false if the upload no longer exists. Nothing can be completed then, and the store
   * decides whether the request is a retry.
   */
  Future<Boolean> read() {
    Promise<Boolean> open = Promise.promise();
    readAfter(0, open);
    return open.future();
  }

  private void readAfter(int marker, Promise<Boolean> open) {
    ByteBudget.Share share = upstream.resources().listingBudget().share();
    upstream
        .send(
            upload.listParts(marker, PAGE),
            Digests.EMPTY_SHA256,
            StoreClient.NO_BODY,
            answer ->
                StoreReply.read(
                    answer, MAX_PAGE_BYTES, bytes -> NarrowedListingCalls.hold(share, bytes)))
        .compose(reply -> EventLoop.offload(() -> take(reply, marker)))
        .onComplete(done -> share.release())
        .onComplete(
            next -> {
              if (next > 0) {
                readAfter(next, open);
              } else {
                open.complete(next == 0);
              }
            },
            open::fail);
  }

  /** Returns the next marker, 0 at the end, or -1 if the upload is gone. */
  private int take(StoreReply reply, int marker) {
    if (reply.status() == 404) {
      return -1;
    }
    if (!reply.succeeded()) {
      throw ResponseRelay.forClient(reply.error(), upstream.operation(), upstream.client().store());
    }
    for (String part : XmlText.contents(reply.body(), "Part").toList()) {
      int number = Integer.parseInt(XmlText.first(part, "PartNumber").orElseThrow());
      sizes.put(number, Long.valueOf(XmlText.first(part, "Size").orElseThrow()));
      if (algorithm != null) {
        XmlText.first(part, algorithm.element()).ifPresent(value -> checksums.put(number, value));
      }
    }
    int last = sizes.keySet().stream().max(Integer::compare).orElse(0);
    if (last >= MAX_PARTS
        || !XmlText.first(reply.body(), "IsTruncated").orElse("").equals("true")) {
      return 0;
    }
    if (last <= marker) {
      throw ErrorCode.BAD_GATEWAY.because(
          "The store's list of parts does not advance from page to page.");
    }
    return last;
  }
}
