package dev.rolegate.gateway.wire;

import io.netty.buffer.ByteBuf;
import io.vertx.core.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Takes a body as it arrives. If it throws, it gets no more. */
public interface BodyReader {
  /** The piece is lent for the call alone. */
  void onPiece(ByteBuf piece);

  /**
   * Called once all that has arrived is handed over. No more is read until the future completes.
   */
  default Future<Void> onLull() {
    return Future.succeededFuture();
  }

  static BodyReader of(Consumer<ByteBuf> onPiece, Supplier<Future<Void>> onLull) {
    return new BodyReader() {
      @Override
      public void onPiece(ByteBuf piece) {
        onPiece.accept(piece);
      }

      @Override
      public Future<Void> onLull() {
        return onLull.get();
      }
    };
  }
}
