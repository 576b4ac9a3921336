package dev.rolegate.gateway.wire;

import io.netty.buffer.ByteBuf;
import io.vertx.core.Future;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Receives a body as it arrives. After it throws, it is not called again. */
public interface BodyReader {
  /** The buffer is valid only during this call. */
  void onPiece(ByteBuf piece);

  /**
   * Called after all data that has arrived was passed on. Nothing more is read until the future
   * completes.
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
