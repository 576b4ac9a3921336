package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.store.ConditionalWrite;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.s3.body.BodyMode;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.body.TrailerFraming;
import dev.rolegate.s3.signature.Verifier;
import io.vertx.core.Future;
import java.util.Optional;

/**
 * PutObject and UploadPart. Whichever way the body travels, the store cannot finish before it is
 * proven.
 */
final class Upload {

  private final Passage passage;
  private final ClientBody body;
  private final Payload payload;
  private final StoreRequest request;

  Upload(Passage passage, ClientBody body) {
    this.passage = passage;
    this.body = body;
    this.payload = passage.operation().payload();
    this.request = passage.request();
    if (payload.md5() != null) {
      request.headers().put("content-md5", payload.md5());
    }
  }

  Future<Receipt> forward() {
    ChecksumAlgorithm algorithm = payload.algorithm();
    Future<Boolean> kept =
        algorithm == null ? Future.succeededFuture(false) : passage.storeKeeps(algorithm);
    return kept.compose(
        keeps ->
            passage
                .prepare(request)
                .compose(
                    write ->
                        payload.length() < 0
                            ? spooled(keeps, write)
                            : canBeHeld() ? small(keeps, write) : streamed(keeps, write)));
  }

  /**
   * It is proven before the store hears of it. That covers the empty body, which has no byte to
   * hold back.
   */
  private Future<Receipt> small(boolean keeps, ConditionalWrite write) {
    byte[] content = new byte[(int) payload.length()];
    return body.stream(
            piece ->
                piece.getBytes(
                    piece.readerIndex(),
                    content,
                    (int) body.received() - piece.readableBytes(),
                    piece.readableBytes()))
        .compose(
            checksum -> {
              announce(checksum, keeps);
              return passage.commit(
                  write,
                  () ->
                      passage.send(
                          request,
                          Verifier.UNSIGNED_PAYLOAD,
                          content,
                          answer -> Receipt.read(passage, answer, checksum)));
            });
  }

  private Future<Receipt> streamed(boolean keeps, ConditionalWrite write) {
    announce(Optional.ofNullable(payload.checksum()), keeps);
    if (!keeps || payload.trailer() == null) {
      return passage
          .open(request, Verifier.UNSIGNED_PAYLOAD, payload.length())
          .compose(call -> new StreamedBody(passage, body, call, null).forward(write));
    }
    TrailerFraming framing = new TrailerFraming(payload.trailer(), payload.length());
    framing.announceIn(request.headers());
    return passage
        .open(request, BodyMode.UNSIGNED_CHUNKS_WITH_TRAILER.token(), framing.framedLength())
        .compose(call -> new StreamedBody(passage, body, call, framing).forward(write));
  }

  /** Most stores insist on a length, so a body without one waits on disk until it ends. */
  private Future<Receipt> spooled(boolean keeps, ConditionalWrite write) {
    return Spool.open(passage.shared())
        .compose(
            spool ->
                spool
                    .fill(body)
                    .compose(
                        checksum -> {
                          announce(checksum, keeps);
                          return passage.commit(write, () -> send(spool, checksum));
                        })
                    .eventually(spool::close));
  }

  private Future<Receipt> send(Spool spool, Optional<Checksum> checksum) {
    return passage
        .open(request, Verifier.UNSIGNED_PAYLOAD, body.received())
        .compose(
            call ->
                Receipt.await(
                    passage,
                    call,
                    spool.pourInto(call, body.received(), passage::checkBucketsStand),
                    () -> checksum));
  }

  private void announce(Optional<Checksum> checksum, boolean keeps) {
    checksum
        .filter(known -> keeps)
        .ifPresent(known -> request.headers().put(known.algorithm().header(), known.value()));
  }

  private boolean canBeHeld() {
    Budget.Share share = passage.shared().smallBodyBudget().share();
    if (payload.length() > StoreClient.SMALL_BYTES || !share.grow(payload.length())) {
      return false;
    }
    passage.exchange().onOver(share::release);
    return true;
  }
}
