package dev.rolegate.gateway.netty;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.core.net.impl.ConnectionBase;
import java.nio.ByteBuffer;

/** Sets up each new HTTP/1 connection. */
public final class Connections {
  private static final ChannelHandler UNPOOL = new Unpool();

  private Connections() {}

  public static void fromClient(HttpConnection connection) {
    setUp(connection);
  }

  /**
   * A store may send its error and close while the body is still being written. The error must
   * still be read.
   */
  public static void toStore(HttpConnection connection) {
    setUp(connection).channel().config().setAutoClose(false);
  }

  /** The buffer's bytes, without a copy. */
  public static ByteBuffer view(Buffer buffer) {
    return ((BufferInternal) buffer).getByteBuf().nioBuffer().slice();
  }

  private static ChannelHandlerContext setUp(HttpConnection connection) {
    // Broken connections are routine, their messages can quote the request, and the request hears
    // of them.
    connection.exceptionHandler(failure -> {});
    ChannelHandlerContext vertx = ((ConnectionBase) connection).channelHandlerContext();
    vertx.pipeline().addBefore(vertx.name(), "unpool", UNPOOL);
    return vertx;
  }

  /**
   * Vert.x never releases the buffers that wait in a paused connection when it closes, so each
   * abandoned transfer would leak direct memory. This makes the heap copy that Vert.x would make,
   * before they wait.
   */
  @ChannelHandler.Sharable
  private static final class Unpool extends ChannelInboundHandlerAdapter {
    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
      if (message instanceof HttpContent pooled && message != LastHttpContent.EMPTY_LAST_CONTENT) {
        HttpContent copy = pooled.replace(BufferInternal.safeBuffer(pooled.content()).getByteBuf());
        copy.setDecoderResult(pooled.decoderResult());
        context.fireChannelRead(copy);
      } else {
        context.fireChannelRead(message);
      }
    }
  }
}
