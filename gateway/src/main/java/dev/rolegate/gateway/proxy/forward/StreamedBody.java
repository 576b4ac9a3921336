package dev.rolegate.gateway.proxy.forward;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.rolegate.gateway.proxy.exchange.ClientBody;
import dev.rolegate.gateway.store.ConditionalWrite;
import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.gateway.wire.StoreCall;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.TrailerFraming;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Streams one body to the store, no faster than the store reads. The last byte is held back until
 * every check has passed. On any failure the connection is reset, so the store sees a truncated
 * body and keeps the old object.
 */
final class StreamedBody implements BodyReader {
  private final UpstreamRequest upstream;
  private final ClientBody body;
  private final StoreCall call;
  private final @Nullable TrailerFraming framing;
  private final @Nullable AddedDigest added;
  private Optional<Checksum> verified = Optional.empty();
  private byte last;

  StreamedBody(
      UpstreamRequest upstream,
      ClientBody body,
      StoreCall call,
      @Nullable TrailerFraming framing,
      @Nullable AddedDigest added) {
    this.added = added;
    this.upstream = upstream;
    this.body = body;
    this.call = call;
    this.framing = framing;
  }

  Future<WriteResponseHeaders> forward(ConditionalWrite write) {
    Promise<Void> written = Promise.promise();
    Future<WriteResponseHeaders> outcome =
        WriteResponseHeaders.await(upstream, call, written.future(), () -> verified);
    body.stream(this)
        .compose(
            checksum ->
                upstream.commit(
                    write,
                    () -> {
                      // The store may have refused the request, or the client may have left, while
                      // this was waiting.
                      if (call.answer().isComplete()) {
                        return Future.succeededFuture();
                      }
                      finish(checksum);
                      return outcome.<Void>mapEmpty();
                    }))
        .onComplete(written);
    return outcome;
  }

  @Override
  public void onPiece(ByteBuf piece) {
    if (added != null) {
      added.update(piece.nioBuffer());
    }
    if (body.received() < upstream.operation().payload().length()) {
      write(piece);
    } else if (piece.isReadable()) {
      last = piece.getByte(piece.writerIndex() - 1);
      write(piece.slice(piece.readerIndex(), piece.readableBytes() - 1));
    }
  }

  @Override
  public Future<Void> onLull() {
    return call.flush();
  }

  private void finish(Optional<Checksum> checksum) {
    verified = checksum;
    write(Unpooled.wrappedBuffer(new byte[] {last}));
    if (framing != null) {
      call.write(
          framing.end(added != null ? added.finish() : checksum.orElseThrow()).getBytes(US_ASCII));
    }
    call.end();
  }

  private void write(ByteBuf piece) {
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
