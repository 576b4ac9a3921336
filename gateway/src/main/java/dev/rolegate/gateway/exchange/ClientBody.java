package dev.rolegate.gateway.exchange;

import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.netty.Connections;
import dev.rolegate.s3.body.BodyVerifier;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import java.util.Optional;

/** A client's body as content: without its framing, and held to every promise of its head. */
public final class ClientBody {
  /** Hands over the bytes as they were sent, and succeeds at their end. */
  public interface Source {
    Future<Void> read(Handler<Buffer> reader);
  }

  private final Source source;
  private final BodyVerifier verifier;

  public ClientBody(Source source, BodyVerifier verifier) {
    this.source = source;
    this.verifier = verifier;
  }

  /** Hands over the content as it comes. None of it is proven until the future succeeds. */
  public Future<Optional<Checksum>> stream(Handler<Buffer> content) {
    return source
        .read(
            chunk -> {
              verifier.feed(
                  Connections.view(chunk), (start, end) -> content.handle(chunk.slice(start, end)));
            })
        .map(end -> verifier.finish());
  }

  /** Reads it into memory, within the share. */
  public Future<Buffer> whole(Budget.Share share) {
    Buffer content = Buffer.buffer();
    return stream(
            piece -> {
              if (!share.grow(piece.length())) {
                throw ErrorCode.SLOW_DOWN.because(
                    "Too many large XML bodies are in progress. Please try again.");
              }
              content.appendBuffer(piece);
            })
        .map(content);
  }

  /** The content's length so far, the piece being handed over included. */
  public long received() {
    return verifier.received();
  }
}
