package dev.rolegate.gateway.proxy.exchange;

import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.s3.body.BodyVerifier;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.error.ErrorCode;
import io.netty.buffer.ByteBufUtil;
import io.vertx.core.Future;
import java.io.ByteArrayOutputStream;
import java.util.Optional;

/** A client's body as content: without its framing, and held to every promise of its head. */
public final class ClientBody {
  /** Hands over the bytes as they were sent, and succeeds at their end. */
  public interface Source {
    Future<Void> read(BodyReader reader);
  }

  private final Source source;
  private final boolean absent;
  private final BodyVerifier verifier;

  public ClientBody(Source source, boolean absent, BodyVerifier verifier) {
    this.absent = absent;
    this.source = source;
    this.verifier = verifier;
  }

  /** Hands over the content as it comes. None of it is proven until the future succeeds. */
  public Future<Optional<Checksum>> stream(BodyReader content) {
    return source
        .read(
            BodyReader.of(
                piece ->
                    verifier.feed(
                        piece.nioBuffer().slice(),
                        (start, end) ->
                            content.onPiece(piece.slice(piece.readerIndex() + start, end - start))),
                content::onLull))
        .map(end -> verifier.finish());
  }

  /** Whether there is nothing to read. Throws if the head promised something. */
  public boolean isProvenEmpty() {
    if (absent) {
      verifier.finish();
    }
    return absent;
  }

  /** Reads it into memory, within the share. */
  public Future<byte[]> whole(ByteBudget.Share share) {
    ByteArrayOutputStream content = new ByteArrayOutputStream(0);
    return stream(
            piece -> {
              if (!share.grow(piece.readableBytes())) {
                throw ErrorCode.SLOW_DOWN.because(
                    "Too many large XML bodies are in progress. Please try again.");
              }
              content.writeBytes(ByteBufUtil.getBytes(piece));
            })
        .map(proven -> content.toByteArray());
  }

  /** The content's length so far, the piece being handed over included. */
  public long received() {
    return verifier.received();
  }
}
