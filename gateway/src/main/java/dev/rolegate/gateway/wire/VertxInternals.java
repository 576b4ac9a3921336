package dev.rolegate.gateway.wire;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.stream.ChunkedWriteHandler;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.core.internal.net.NetSocketInternal;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.ServerSSLOptions;
import io.vertx.core.net.impl.ConnectionBase;

/**
 * Every use of Vert.x's internal API. Any release of Vert.x may change it, so {@code
 * VertxInternalsTest} checks each assumption that is made here. For use on the connection's event
 * loop.
 */
final class VertxInternals {
  private static final ChannelHandler COPY_TO_HEAP = new CopyToHeap();

  private VertxInternals() {}

  static Channel channelOf(NetSocket socket) {
    return contextOf(socket).channel();
  }

  /**
   * Replaces Vert.x's handler, which would copy every read to the heap. After this, do not read,
   * write or close through the socket's own methods.
   */
  static void replaceHandler(NetSocket socket, ChannelHandler decoder, ChannelHandler handler) {
    ChannelHandlerContext own = contextOf(socket);
    // A later upgrade to TLS looks the handler up by its name.
    own.pipeline()
        .addBefore(own.name(), "decoder", decoder)
        .replace(own.name(), own.name(), handler);
    removeChunkedWriter(own.pipeline());
  }

  /** Starts the server's side of TLS, on a socket whose handler has just been replaced. */
  static Future<Void> acceptTls(NetSocket socket, ServerSSLOptions options) {
    return socket
        .upgradeToSsl(options)
        .onSuccess(secured -> removeChunkedWriter(channelOf(socket).pipeline()));
  }

  /**
   * Vert.x never releases the buffers that wait in a paused connection when it closes. This makes
   * the heap copy that Vert.x would make, before they wait.
   */
  static void copyBodiesToHeap(HttpConnection connection) {
    ChannelHandlerContext own = ((ConnectionBase) connection).channelHandlerContext();
    own.pipeline().addBefore(own.name(), "copy-to-heap", COPY_TO_HEAP);
  }

  /**
   * Completes once the acceptor thread has run the tasks queued so far. Vert.x closes a server's
   * socket on that thread, but reports only the end of the whole shutdown.
   */
  static Future<Void> afterAcceptorTasks(Vertx vertx) {
    Promise<Void> done = Promise.promise();
    ((VertxInternal) vertx).acceptorEventLoopGroup().execute(done::succeed);
    return done.future();
  }

  private static ChannelHandlerContext contextOf(NetSocket socket) {
    return ((NetSocketInternal) socket).channelHandlerContext();
  }

  /** Vert.x adds one to send files over TLS. It would queue every write. */
  private static void removeChunkedWriter(ChannelPipeline pipeline) {
    if (pipeline.get(ChunkedWriteHandler.class) != null) {
      pipeline.remove(ChunkedWriteHandler.class);
    }
  }

  @ChannelHandler.Sharable
  private static final class CopyToHeap extends ChannelInboundHandlerAdapter {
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
