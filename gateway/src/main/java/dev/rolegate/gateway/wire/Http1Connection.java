package dev.rolegate.gateway.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.PooledByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.WriteBufferWaterMark;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.DecoderResult;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * An HTTP/1.1 connection with backpressure. It reads from the socket only while decoded messages
 * are being consumed.
 */
abstract class Http1Connection extends ChannelInboundHandlerAdapter {
  private static final Logger LOG = LoggerFactory.getLogger(Http1Connection.class);

  /**
   * Writes are paced by {@link #flush}, so Netty's own high-water mark is set too high to be
   * reached.
   */
  private static final WriteBufferWaterMark NEVER_FULL = new WriteBufferWaterMark(1 << 30, 1 << 30);

  /**
   * A decoded message takes far more memory than its bytes, so one read must not queue thousands of
   * them.
   */
  private static final int MAX_WAITING = 64;

  final EventLoop loop = EventLoop.current();
  final Channel channel;

  /** The body that is arriving, if a head has been received. */
  @Nullable IncomingBody incoming;

  /** How many seconds the connection has been waiting for the peer. */
  int quiet;

  /** Decoded messages that are not yet consumed. They come from one read at most. */
  private final Deque<HttpObject> waiting = new ArrayDeque<>(2);

  private boolean overflowed;
  private boolean inRead;
  private boolean pumping;
  private long unsentLastSecond;

  Http1Connection(Channel channel) {
    this.channel = channel;
    channel
        .config()
        .setAllocator(PooledByteBufAllocator.DEFAULT)
        .setRecvByteBufAllocator(new ReadSizes(loop))
        .setWriteBufferWaterMark(NEVER_FULL);
    loop.openConnections.add(this);
  }

  abstract boolean wantsHead();

  /** Receives a head, or the failure to decode one, and sets {@link #incoming}. */
  abstract void onHead(HttpObject head);

  abstract void onBodyEnd();

  abstract void onBrokenBody(Throwable cause);

  abstract void onProgress(int bytes);

  /** Called when every message from one read has been consumed or queued. */
  abstract void onLull();

  /** Called when the flush requested by {@link EventLoop#flushSoon} is due. */
  abstract void onFlushDue();

  abstract void onSecond();

  abstract void onClosed(Throwable cause);

  @Override
  public final void channelRead(ChannelHandlerContext context, Object message) {
    inRead = true;
    if (overflowed || !(message instanceof HttpObject decoded)) {
      ReferenceCountUtil.release(message);
    } else if (waiting.size() >= MAX_WAITING / 2
        && isInnerPiece(message)
        && isInnerPiece(waiting.getLast())) {
      merge((HttpContent) message);
    } else {
      overflowed = waiting.size() >= MAX_WAITING;
      waiting.add(decoded);
      if (overflowed) {
        enqueueEnd(new IOException("too many requests were pipelined"));
      }
      wake();
    }
  }

  @Override
  public final void channelReadComplete(ChannelHandlerContext context) {
    inRead = false;
    lull();
  }

  @Override
  public final void channelInactive(ChannelHandlerContext context) {
    inRead = false;
    loop.openConnections.remove(this);
    onClosed(new IOException("the connection was closed"));
  }

  /** Broken connections are routine, and their messages can quote the request. */
  @Override
  public final void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    if (!(cause instanceof IOException || cause instanceof DecoderException)) {
      LOG.error("Unhandled exception on a connection", cause);
    }
    onClosed(cause);
    close();
  }

  /** Queues the end of the input behind the messages that have not been consumed yet. */
  final void enqueueEnd(Throwable cause) {
    LastHttpContent end = new DefaultLastHttpContent(Unpooled.EMPTY_BUFFER);
    end.setDecoderResult(DecoderResult.failure(cause));
    waiting.add(end);
    wake();
  }

  /** Resumes delivering queued messages. */
  final void wake() {
    if (pumping) {
      return;
    }
    pumping = true;
    try {
      while (!waiting.isEmpty() && (incoming == null ? wantsHead() : incoming.wantsMore())) {
        deliver(waiting.remove());
      }
    } finally {
      pumping = false;
    }
    if (!inRead) {
      lull();
    }
  }

  final void endBody() {
    incoming = null;
    onBodyEnd();
  }

  final boolean hasWaiting() {
    return !waiting.isEmpty();
  }

  final void dropWaiting() {
    while (!waiting.isEmpty()) {
      ReferenceCountUtil.release(waiting.remove());
    }
  }

  abstract void write(ByteBuf owned);

  /**
   * Completes once the socket has accepted everything written. If it never does, this never
   * completes.
   */
  final Future<Void> flush() {
    channel.flush();
    if (unsent() == 0) {
      return Future.succeededFuture();
    }
    Promise<Void> drained = Promise.promise();
    afterWrites(
        written -> {
          if (written.isSuccess()) {
            quiet = 0;
            drained.complete();
          }
        });
    return drained.future();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The listener gets the outcome.
  final void afterWrites(ChannelFutureListener listener) {
    channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(listener);
  }

  final long unsent() {
    return NEVER_FULL.high() + 1L - channel.bytesBeforeUnwritable();
  }

  /** Counts one second, and returns whether the wait for the peer has now exceeded the timeout. */
  final boolean isOverdue(boolean awaited, long seconds) {
    long unsent = unsent();
    quiet = (unsent == 0 ? awaited : unsent == unsentLastSecond) ? quiet + 1 : 0;
    unsentLastSecond = unsent;
    return quiet > seconds;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It ends in channelInactive.
  final void close() {
    // Close from the head of the pipeline. The TLS handler would first wait to send close_notify to
    // a peer that may not be reading.
    ChannelHandlerContext first = channel.pipeline().firstContext();
    if (first != null && unsent() > 0) {
      first.close();
    } else {
      channel.close();
    }
  }

  private static boolean isInnerPiece(Object message) {
    return message instanceof HttpContent && !(message instanceof LastHttpContent);
  }

  private void merge(HttpContent piece) {
    HttpContent last = (HttpContent) waiting.removeLast();
    HttpContent merged = last;
    if (!(last instanceof Merged)) {
      merged = new Merged(Unpooled.buffer().writeBytes(last.content()));
      last.release();
    }
    merged.content().writeBytes(piece.content());
    piece.release();
    waiting.add(merged);
  }

  private void deliver(HttpObject message) {
    try {
      if (incoming == null) {
        onHead(message);
      } else {
        incoming.take((HttpContent) message);
      }
    } finally {
      ReferenceCountUtil.release(message);
    }
  }

  private void lull() {
    if (incoming != null) {
      incoming.lull();
    }
    onLull();
    channel.config().setAutoRead(waiting.isEmpty() && (incoming == null || !incoming.isHeld()));
  }

  /** Many small pieces of a body, copied into one. */
  private static final class Merged extends DefaultHttpContent {
    Merged(ByteBuf content) {
      super(content);
    }
  }
}
