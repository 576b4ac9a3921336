package dev.rolegate.gateway.proxy.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.listing.NarrowedListing;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.xml.XmlFilter;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Map;
import java.util.function.Supplier;

/** Makes the calls to the store that one narrowed listing needs, one after the other. */
final class NarrowedListingCalls {
  /** Twice the size of a page with 1,000 keys of maximum length in which every byte is escaped. */
  private static final int MAX_PAGE_BYTES = 8 << 20;

  private final UpstreamRequest upstream;
  private final ByteBudget.Share share;
  private final Promise<NarrowedListing> walked = Promise.promise();

  NarrowedListingCalls(UpstreamRequest upstream) {
    this.upstream = upstream;
    this.share = upstream.resources().listingBudget().share();
  }

  Future<Void> answer(Supplier<NarrowedListing> start) {
    EventLoop.offload(start::get).onComplete(this::step, walked::fail);
    return answerWith(walked.future().compose(listing -> EventLoop.offload(listing::document)));
  }

  /** Answers a listing of the whole bucket's uploads, which needs only other buckets' removed. */
  Future<Void> answerWithOwnUploads(StoreRequest request) {
    return answerWith(read(request.parameters()));
  }

  private Future<Void> answerWith(Future<String> page) {
    XmlFilter filter = new ResponseRelay(upstream).filter(Map.of());
    return page.compose(
            text ->
                EventLoop.offload(
                    () -> {
                      byte[] document = filter.feed(text.getBytes(UTF_8));
                      filter.finish();
                      return document;
                    }))
        .compose(
            document -> {
              upstream.checkBucketsStand();
              return upstream.exchange().answer(document);
            })
        .onComplete(done -> share.release());
  }

  private void step(NarrowedListing listing) {
    Future.succeededFuture()
        .compose(
            start ->
                listing
                    .nextCall()
                    .map(call -> ask(listing, call).map(true))
                    .orElse(Future.succeededFuture(false)))
        .onComplete(
            asked -> {
              if (asked) {
                step(listing);
              } else {
                walked.complete(listing);
              }
            },
            walked::fail);
  }

  private Future<Void> ask(NarrowedListing listing, Map<String, String> parameters) {
    return read(parameters)
        .compose(document -> EventLoop.offload(() -> listing.take(document)))
        .map(
            held -> {
              share.release();
              hold(share, held);
              return null;
            });
  }

  /** Reads one page of the store's listing, which counts against the share. */
  private Future<String> read(Map<String, String> parameters) {
    StoreRequest request =
        new StoreRequest("GET", upstream.allowed().pathInStore(), parameters, Map.of());
    Future<String> document =
        upstream
            .send(
                request,
                Digests.EMPTY_SHA256,
                StoreClient.NO_BODY,
                answer ->
                    answer.status() >= 300
                        ? ResponseRelay.<StoreReply>failure(upstream, answer)
                        : StoreReply.read(answer, MAX_PAGE_BYTES, bytes -> hold(share, bytes)))
            .map(StoreReply::body);
    return ForeignUploads.mayBeIn(parameters)
        ? document.compose(new ForeignUploads(this::read)::removeFrom)
        : document;
  }

  static void hold(ByteBudget.Share share, int bytes) {
    if (!share.grow(bytes)) {
      throw ErrorCode.SLOW_DOWN.because(
          "Too many large listings are in progress. Please try again.");
    }
  }
}
