package dev.rolegate.gateway.wire;

import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.core.net.impl.ConnectionBase;
import java.util.LinkedHashSet;
import java.util.Set;

/**
 * Sets up and counts the connections of the admin port, which Vert.x serves. For its event loop.
 */
public final class AdminConnections {
  private static final int MAX_CONNECTIONS = 1000;
  private static final ChannelHandler UNPOOL = new Unpool();

  /** From the one whose last request is the oldest, which gives way at the limit. */
  private final Set<HttpConnection> open = new LinkedHashSet<>();

  public void noteUse(HttpConnection connection) {
    if (open.remove(connection)) {
      open.add(connection);
    }
  }

  public void setUp(HttpConnection connection) {
    if (open.size() >= MAX_CONNECTIONS) {
      HttpConnection oldest = open.iterator().next();
      open.remove(oldest);
      oldest.close();
    }
    open.add(connection);
    connection.closeHandler(closed -> open.remove(connection));
    // Broken connections are routine, and their messages can quote the request.
    connection.exceptionHandler(failure -> {});
    ChannelHandlerContext vertx = ((ConnectionBase) connection).channelHandlerContext();
    vertx.pipeline().addBefore(vertx.name(), "unpool", UNPOOL);
  }

  /**
   * Vert.x never releases the buffers that wait in a paused connection when it closes. This makes
   * the heap copy that Vert.x would make, before they wait.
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
