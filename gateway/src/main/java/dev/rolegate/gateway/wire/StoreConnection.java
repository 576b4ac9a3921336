package dev.rolegate.gateway.wire;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.util.AsciiString;
import io.vertx.core.net.NetSocket;
import java.io.IOException;
import java.net.SocketTimeoutException;
import org.jspecify.annotations.Nullable;

/** A connection to a store, which carries one call at a time. */
final class StoreConnection extends Http1Connection {
  private static final int MAX_HEADER_BYTES = 64 * 1024;

  /**
   * Shorter than the idle timeouts of stores, so that a pooled connection is rarely found closed.
   */
  private static final int MAX_IDLE_SECONDS = 15;

  private final StoreConnectionPool pool;
  private final AnswerDecoder decoder = new AnswerDecoder();
  private @Nullable StoreCall call;
  private boolean used;
  private boolean interim;
  private boolean keepAlive;
  private boolean returning;
  private boolean closed;

  StoreConnection(NetSocket socket, StoreConnectionPool pool) {
    super(VertxInternals.channelOf(socket));
    this.pool = pool;
    pool.count(channel);
    // A store may send its error and close while the body is being written. It must still be read.
    channel.config().setAutoClose(false);
    VertxInternals.replaceHandler(socket, decoder, this);
  }

  StoreCall newCall() {
    call = new StoreCall(this, used);
    used = true;
    quiet = 0;
    return call;
  }

  /** Whether this connection is still serving the call. */
  boolean carries(StoreCall one) {
    return call == one;
  }

  /** Aborts the call and closes the connection, so that the store sees a truncated request. */
  void abort(Throwable cause) {
    StoreCall aborted = call;
    IncomingBody body = incoming;
    call = null;
    incoming = null;
    closed = true;
    pool.forget(this);
    dropWaiting();
    close();
    if (aborted != null) {
      aborted.fail(cause);
    }
    if (body != null) {
      body.stop(cause);
    }
  }

  @Override
  boolean wantsHead() {
    return true;
  }

  @Override
  void onHead(HttpObject head) {
    decoder.midHead = false;
    quiet = 0;
    if (head.decoderResult().isFailure()) {
      abort(new IOException(head.decoderResult().cause()));
    } else if (call != null
        && head instanceof HttpResponse answer
        && isFinalOrInterim(answer.status().code())) {
      interim = answer.status().code() < 200;
      // Once a body has stalled on a connection, MinIO answers 499 to all that follows on it.
      keepAlive = HttpUtil.isKeepAlive(answer) && answer.status().code() != 499;
      incoming = new IncomingBody(this);
      incoming.drop(interim);
      if (!interim) {
        if (call.isSent()) {
          pool.noteLatency(System.nanoTime() - call.sentAt());
        }
        call.answer(new StoreResponse(answer, incoming, call));
      }
    } else {
      abort(new IOException("it sent data outside a response"));
    }
  }

  @Override
  void onBodyEnd() {
    if (!interim) {
      returning = keepAlive && requireNonNull(call).isSent();
      call = null;
      if (!returning) {
        abort(new IOException("the request has ended"));
      }
    }
  }

  @Override
  void onBrokenBody(Throwable cause) {
    abort(new IOException(cause));
  }

  @Override
  void onProgress(int bytes) {
    quiet = 0;
  }

  /**
   * Returns the connection to the pool only once it is known that no extra bytes followed the
   * response. They would be mistaken for the next call's response.
   */
  @Override
  void onLull() {
    if (call == null && !returning && !closed && decoder.holdsBytes()) {
      abort(new IOException("it sent data outside a response"));
    } else if (returning) {
      returning = false;
      if (closed || hasWaiting() || decoder.holdsBytes() || unsent() > 0) {
        abort(new IOException("the connection cannot be reused"));
      } else {
        pool.rest(this);
      }
    }
  }

  /** A failed write is ignored, since the store may have sent its error before it closed. */
  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  void write(ByteBuf owned) {
    channel.write(owned);
  }

  @Override
  void onFlushDue() {
    channel.flush();
  }

  @Override
  void onSecond() {
    boolean awaited = call == null || (incoming == null ? call.isSent() : incoming.wantsMore());
    if (isOverdue(awaited, call == null ? MAX_IDLE_SECONDS : pool.timeout().toSeconds())) {
      abort(
          new SocketTimeoutException(
              "it was silent for " + pool.timeout().toSeconds() + " seconds"));
    }
  }

  @Override
  void onClosed(Throwable cause) {
    closed = true;
    pool.forget(this);
    enqueueEnd(cause);
  }

  private static boolean isFinalOrInterim(int status) {
    return status >= 100 && status < 600 && status != 101;
  }

  private final class AnswerDecoder extends HttpResponseDecoder {
    boolean midHead;

    AnswerDecoder() {
      super(
          new HttpDecoderConfig()
              .setHeadersFactory(HeaderLines.FACTORY)
              .setMaxHeaderSize(MAX_HEADER_BYTES)
              .setMaxChunkSize(ReadSizes.MAX_BYTES));
    }

    boolean holdsBytes() {
      return midHead || actualReadableBytes() > 0;
    }

    @Override
    protected HttpMessage createMessage(String[] firstLine) {
      midHead = true;
      return super.createMessage(firstLine);
    }

    @Override
    protected AsciiString splitHeaderName(byte[] line, int start, int length) {
      return HeaderNames.read(line, start, length);
    }

    @Override
    protected boolean isContentAlwaysEmpty(HttpMessage message) {
      return (call != null && call.isHead()) || super.isContentAlwaysEmpty(message);
    }
  }
}
