package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.proxy.exchange.ClientBody;
import dev.rolegate.gateway.store.ConditionalWrite;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.body.BodyMode;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.body.TrailerFraming;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Verifier;
import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.util.Optional;

/**
 * Handles PutObject and UploadPart. However the body is sent, the store cannot finish before the
 * body is verified.
 */
final class UploadForwarder {

  private final UpstreamRequest upstream;
  private final ClientBody body;
  private final Payload payload;
  private final StoreRequest request;
  private Optional<AddedDigest> added = Optional.empty();

  UploadForwarder(UpstreamRequest upstream, ClientBody body) {
    this.upstream = upstream;
    this.body = body;
    this.payload = upstream.operation().payload();
    this.request = upstream.request();
    if (payload.md5() != null) {
      request.headers().put("content-md5", payload.md5());
    }
  }

  Future<WriteResponseHeaders> forward() {
    ChecksumAlgorithm algorithm = payload.algorithm();
    Future<Boolean> kept =
        algorithm == null ? Future.succeededFuture(false) : upstream.storeKeeps(algorithm);
    return kept.compose(
        keeps ->
            upstream
                .prepare(request)
                .compose(
                    write ->
                        payload.length() >= 0 && canBeHeld()
                            ? small(keeps, write)
                            : large(keeps, write)));
  }

  /**
   * Streams a large body. It cannot be sent twice, so the digest that the store requires is
   * determined first.
   */
  private Future<WriteResponseHeaders> large(boolean keeps, ConditionalWrite write) {
    return (keeps ? Future.succeededFuture(added) : AddedDigest.neededBy(upstream, request))
        .compose(
            needed -> {
              added = needed;
              boolean mustWait =
                  added
                      .filter(digest -> digest.algorithm() == null || payload.length() == 0)
                      .isPresent();
              return payload.length() < 0 || mustWait
                  ? spooled(keeps, write)
                  : streamed(keeps, write);
            })
        .recover(
            failure ->
                Future.failedFuture(
                    notesDemand(failure, keeps)
                        ? ErrorCode.SERVICE_UNAVAILABLE.because(
                            "The store needs a checksum in this bucket, which the gateway adds from"
                                + " now on. Please try again.")
                        : failure));
  }

  /**
   * Returns whether the store refused the write for lack of a digest, and if so remembers to add
   * one to later writes.
   */
  private boolean notesDemand(Throwable failure, boolean keeps) {
    boolean demanded =
        !keeps
            && added.isEmpty()
            && payload.md5() == null
            && failure instanceof S3Exception error
            && StoreErrors.missesAnMd5(error);
    if (demanded) {
      upstream.store().checksumNeeds().noteDemand(upstream.bucketInStore());
    }
    return demanded;
  }

  /**
   * Verifies a small body before calling the store. This also covers an empty body, which has no
   * last byte to hold back.
   */
  private Future<WriteResponseHeaders> small(boolean keeps, ConditionalWrite write) {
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
              return upstream.commit(
                  write,
                  () ->
                      send(content, checksum)
                          .recover(failure -> sendWithDigest(failure, keeps, content, checksum)));
            });
  }

  private Future<WriteResponseHeaders> send(byte[] content, Optional<Checksum> checksum) {
    return upstream.send(
        request,
        Verifier.UNSIGNED_PAYLOAD,
        content,
        answer -> WriteResponseHeaders.read(upstream, answer, checksum));
  }

  /** The body is in memory, so it can be sent again if the store demands a digest. */
  private Future<WriteResponseHeaders> sendWithDigest(
      Throwable failure, boolean keeps, byte[] content, Optional<Checksum> checksum) {
    if (keeps || !(failure instanceof S3Exception error) || !StoreErrors.missesAChecksum(error)) {
      return Future.failedFuture(failure);
    }
    notesDemand(failure, false);
    return AddedDigest.neededBy(upstream, request)
        .compose(
            needed -> {
              AddedDigest digest = needed.orElseThrow(() -> error);
              digest.update(ByteBuffer.wrap(content));
              digest.announceIn(request);
              return send(content, checksum);
            });
  }

  private Future<WriteResponseHeaders> streamed(boolean keeps, ConditionalWrite write) {
    announce(Optional.ofNullable(payload.checksum()), keeps);
    ChecksumAlgorithm trailer =
        keeps ? payload.trailer() : added.map(AddedDigest::algorithm).orElse(null);
    if (trailer == null) {
      return upstream
          .open(request, Verifier.UNSIGNED_PAYLOAD, payload.length())
          .compose(call -> new StreamedBody(upstream, body, call, null, null).forward(write));
    }
    TrailerFraming framing = new TrailerFraming(trailer, payload.length());
    framing.announceIn(request.headers());
    return upstream
        .open(request, BodyMode.UNSIGNED_CHUNKS_WITH_TRAILER.token(), framing.framedLength())
        .compose(
            call ->
                new StreamedBody(upstream, body, call, framing, added.orElse(null)).forward(write));
  }

  /** Most stores require a length, so a body without one is written to disk first. */
  private Future<WriteResponseHeaders> spooled(boolean keeps, ConditionalWrite write) {
    return SpoolFile.open(upstream.resources())
        .compose(
            spool ->
                spool
                    .fill(
                        body, piece -> added.ifPresent(digest -> digest.update(piece.nioBuffer())))
                    .compose(
                        checksum -> {
                          added.ifPresent(digest -> digest.announceIn(request));
                          announce(checksum, keeps);
                          return upstream.commit(write, () -> send(spool, checksum));
                        })
                    .eventually(spool::close));
  }

  private Future<WriteResponseHeaders> send(SpoolFile spool, Optional<Checksum> checksum) {
    return upstream
        .open(request, Verifier.UNSIGNED_PAYLOAD, body.received())
        .compose(
            call ->
                WriteResponseHeaders.await(
                    upstream,
                    call,
                    spool.pourInto(call, body.received(), upstream::checkBucketsStand),
                    () -> checksum));
  }

  private void announce(Optional<Checksum> checksum, boolean keeps) {
    checksum
        .filter(known -> keeps)
        .ifPresent(known -> request.headers().put(known.algorithm().header(), known.value()));
  }

  private boolean canBeHeld() {
    ByteBudget.Share share = upstream.resources().smallBodyBudget().share();
    if (payload.length() > StoreClient.SMALL_BYTES || !share.grow(payload.length())) {
      return false;
    }
    // A write that waits for a lock keeps its body after the client has left.
    upstream.ended().future().onComplete(end -> share.release());
    return true;
  }
}
