package dev.rolegate.gateway.store.copy;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.rolegate.gateway.store.ConditionalWrite;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.copy.StreamingCopier.Copied;
import dev.rolegate.gateway.wire.StoreCall;
import dev.rolegate.s3.body.BodyMode;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.body.RunningChecksum;
import dev.rolegate.s3.body.TrailerFraming;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Verifier;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.security.MessageDigest;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Streams one download into one upload, and holds the last byte back until the write may commit. On
 * any failure the store sees a body cut short, and keeps the old object.
 */
final class HeldBackUpload {
  /** The body does not have the MD5 that was announced, and was not stored. */
  static final class Md5Mismatch extends RuntimeException {
    final byte[] actual;

    private Md5Mismatch(byte[] actual) {
      super("the body has another MD5", null, false, false);
      this.actual = actual;
    }
  }

  private final StreamedCopy source;
  private final StoreWrite write;
  private final ConditionalWrite conditions;
  private final @Nullable ChecksumAlgorithm trailer;
  private final byte @Nullable [] announced;
  private final @Nullable TrailerFraming framing;
  private final @Nullable RunningChecksum running;
  private final MessageDigest md5 = Digests.named("MD5");
  private @Nullable Checksum checksum;
  private long left;
  private byte last;

  /** The body is sent with a {@code trailer} checksum, or else with the {@code announced} MD5. */
  HeldBackUpload(
      StreamedCopy source,
      StoreWrite write,
      ConditionalWrite conditions,
      @Nullable ChecksumAlgorithm trailer,
      byte @Nullable [] announced) {
    this.source = source;
    this.write = write;
    this.conditions = conditions;
    this.trailer = trailer;
    this.announced = announced;
    this.left = source.content().length();
    this.framing = trailer == null ? null : new TrailerFraming(trailer, left);
    this.running = trailer == null ? null : new RunningChecksum(trailer);
  }

  Future<Copied> send() {
    if (conditions.needsTheWholeRequest()) {
      HeldBackUpload underTheLock =
          new HeldBackUpload(
              source, write.withoutFinalCheck(), ConditionalWrite.UNCHECKED, trailer, announced);
      return write.finalCheck().get().compose(seen -> conditions.commit(underTheLock::send));
    }
    return write
        .to()
        .store()
        .client()
        .pool()
        .call()
        .compose(
            call ->
                Future.succeededFuture(call).compose(this::stream).onFailure(e -> call.reset()));
  }

  private Future<Copied> stream(StoreCall call) {
    StreamingCopier copier = source.copier();
    ConnectedStore store = write.to().store();
    copier.control().guard(call);
    if (framing != null) {
      framing.announceIn(write.request().headers());
    }
    store
        .client()
        .begin(
            call,
            write.request(),
            framing == null
                ? Verifier.UNSIGNED_PAYLOAD
                : BodyMode.UNSIGNED_CHUNKS_WITH_TRAILER.token(),
            framing == null ? left : framing.framedLength(),
            StoreClient.NO_BODY);
    Future<StoreReply> stored =
        call.answer()
            .compose(
                answer -> {
                  if (!call.isSent() && answer.status() < 300) {
                    throw ErrorCode.BAD_GATEWAY.because(
                        "The store answered before it had the whole body.");
                  }
                  return StoreReply.read(answer);
                })
            .map(reply -> StreamingCopier.checked(store, reply));
    Promise<StoreReply> outcome = Promise.promise();
    stored.onFailure(outcome::tryFail);
    copier
        .read(source.download(), source.content(), true, piece -> take(piece, call), call::flush)
        .compose(
            end -> {
              byte[] actual = md5.digest();
              if (announced != null && !Arrays.equals(announced, actual)) {
                throw new Md5Mismatch(actual);
              }
              return copier.commit(write, conditions, actual, () -> finish(call, stored));
            })
        .onComplete(outcome::tryComplete, outcome::tryFail);
    return outcome.future().map(reply -> new Copied(source.content(), reply, checksum));
  }

  private void take(ByteBuf piece, StoreCall call) {
    if (!piece.isReadable()) {
      return;
    }
    md5.update(piece.nioBuffer());
    if (running != null) {
      running.update(piece.nioBuffer());
    }
    left -= piece.readableBytes();
    last = piece.getByte(piece.writerIndex() - 1);
    writeChunk(
        left > 0 ? piece : piece.slice(piece.readerIndex(), piece.readableBytes() - 1), call);
  }

  private Future<StoreReply> finish(StoreCall call, Future<StoreReply> stored) {
    // The call failed while this waited for the lock. Nothing was written, so the lock is free.
    if (call.answer().isComplete()) {
      return stored.otherwiseEmpty();
    }
    writeChunk(Unpooled.wrappedBuffer(new byte[] {last}), call);
    if (framing != null && running != null) {
      checksum = running.finish();
      call.write(framing.end(checksum).getBytes(US_ASCII));
    }
    call.end();
    return stored;
  }

  private void writeChunk(ByteBuf piece, StoreCall call) {
    if (framing == null) {
      call.write(piece);
      return;
    }
    for (int at = piece.readerIndex(); at < piece.writerIndex(); ) {
      String chunkHeader = framing.before();
      if (!chunkHeader.isEmpty()) {
        call.write(chunkHeader.getBytes(US_ASCII));
      }
      int taken = framing.take(piece.writerIndex() - at);
      call.write(piece.slice(at, taken));
      at += taken;
    }
  }
}
