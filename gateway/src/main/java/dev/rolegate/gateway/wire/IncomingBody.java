package dev.rolegate.gateway.wire;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import org.jspecify.annotations.Nullable;

/**
 * The body of one request or response. It stays in the socket until it is {@linkplain #read read}.
 */
public final class IncomingBody {
  private final Http1Connection connection;
  private final Promise<Void> outcome = Promise.promise();
  private @Nullable BodyReader reader;
  private boolean dropping;
  private boolean fed;
  private boolean held;
  private boolean ended;
  private long received;

  IncomingBody(Http1Connection connection) {
    this.connection = connection;
  }

  /** Passes the body to the reader, and succeeds when it ends. */
  public Future<Void> read(BodyReader next) {
    reader = next;
    fed = true;
    connection.wake();
    return outcome.future();
  }

  /** Stops reading, and fails the read with this cause. */
  public void stop(Throwable cause) {
    reader = null;
    outcome.tryFail(cause);
  }

  /** Starts or stops discarding the rest of the body. */
  void drop(boolean drops) {
    dropping = drops;
  }

  long received() {
    return received;
  }

  boolean hasEnded() {
    return ended;
  }

  boolean isHeld() {
    return held && !dropping;
  }

  boolean wantsMore() {
    return dropping || (reader != null && !held && !outcome.future().isComplete());
  }

  void take(HttpContent content) {
    if (content.decoderResult().isFailure()) {
      connection.onBrokenBody(content.decoderResult().cause());
      return;
    }
    ByteBuf piece = content.content();

    received += piece.readableBytes();
    connection.onProgress(piece.readableBytes());
    if (reader != null && !dropping && piece.isReadable()) {
      fed = true;
      try {
        reader.onPiece(piece);
      } catch (RuntimeException e) {
        stop(e);
      }
    }
    if (content instanceof LastHttpContent) {
      ended = true;
      connection.endBody();
      outcome.tryComplete();
    }
  }

  void lull() {
    if (!fed || reader == null) {
      return;
    }
    fed = false;
    Future<Void> room = reader.onLull();
    if (!room.succeeded()) {
      held = true;
      room.onComplete(
          ready -> {
            held = false;
            connection.wake();
          },
          this::stop);
    }
  }
}
