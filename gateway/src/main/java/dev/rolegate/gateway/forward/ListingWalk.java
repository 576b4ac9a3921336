package dev.rolegate.gateway.forward;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Loop;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.listing.NarrowedListing;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.xml.XmlFilter;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Map;
import java.util.function.Supplier;

/** Makes the calls to the store that one narrowed listing needs, one after the other. */
final class ListingWalk {
  /** A thousand keys of the greatest length, each byte escaped, are half of this. */
  private static final int MAX_PAGE_BYTES = 8 << 20;

  private final Passage passage;
  private final Budget.Share share;
  private final Promise<NarrowedListing> walked = Promise.promise();

  ListingWalk(Passage passage) {
    this.passage = passage;
    this.share = passage.shared().listingBudget().share();
  }

  Future<Void> answer(Supplier<NarrowedListing> start) {
    Loop.offload(start::get).onComplete(this::step, walked::fail);
    XmlFilter filter = new Relay(passage).filter(Map.of());
    return walked
        .future()
        .compose(listing -> Loop.offload(() -> filter.feed(listing.document().getBytes(UTF_8))))
        .compose(
            document -> {
              passage.checkBucketsStand();
              return passage.exchange().answer(document);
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
    if (passage.exchange().response().isOver()) {
      throw ErrorCode.INCOMPLETE_BODY.because("The client has left.");
    }
    StoreRequest request =
        new StoreRequest("GET", passage.allowed().pathInStore(), parameters, Map.of());
    return passage
        .send(
            request,
            Digests.EMPTY_SHA256,
            StoreClient.NO_BODY,
            answer ->
                answer.status() >= 300
                    ? Relay.<StoreReply>failure(passage, answer)
                    : StoreReply.read(answer, MAX_PAGE_BYTES, bytes -> hold(share, bytes)))
        .compose(reply -> Loop.offload(() -> listing.take(reply.body())))
        .map(
            held -> {
              share.release();
              hold(share, held);
              return null;
            });
  }

  static void hold(Budget.Share share, int bytes) {
    if (!share.grow(bytes)) {
      throw ErrorCode.SLOW_DOWN.because(
          "Too many large listings are in progress. Please try again.");
    }
  }
}
