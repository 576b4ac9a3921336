package dev.rolegate.gateway.wire;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.channel.ChannelOption;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The response to one request. Anything written after it has ended is dropped. */
public final class ClientResponse {
  private static final byte[] NOTHING = new byte[0];
  private static final String[] FIRST_LINES =
      IntStream.range(0, 600)
          .mapToObj(status -> "HTTP/1.1 " + HttpResponseStatus.valueOf(status))
          .toArray(String[]::new);

  private final ClientConnection connection;
  private final ClientRequest request;
  private final HeaderWriter headers = new HeaderWriter();
  private final Promise<Void> over = Promise.promise();
  private final List<Promise<Void>> pendingFlushes = new ArrayList<>(0);
  private boolean begun;
  private boolean whole;
  private int status;
  private long declared;
  private long sent;
  private boolean bodiless;
  private boolean chunked;
  private boolean keepAlive;

  ClientResponse(ClientConnection connection, ClientRequest request) {
    this.connection = connection;
    this.request = request;
  }

  public HeaderWriter headers() {
    return headers;
  }

  public boolean isBegun() {
    return begun || isOver();
  }

  public boolean isOver() {
    return over.future().isComplete();
  }

  /** 0 if no response was started. */
  public int status() {
    return status;
  }

  public boolean isWhole() {
    return whole;
  }

  public long bodyBytes() {
    return sent;
  }

  /** Completes once the response is complete or aborted, or the client has disconnected. */
  public Future<Void> over() {
    return over.future();
  }

  public void send(int code, byte[] body) {
    begin(code, body.length, body);
    end();
  }

  /**
   * Writes the head.
   *
   * @param length -1 if it is not known
   */
  public void begin(int code, long length) {
    begin(code, length, NOTHING);
  }

  /** Writes a piece of the body. The caller still owns the buffer. */
  public void write(ByteBuf piece) {
    int length = piece.readableBytes();
    if (length == 0 || bodiless || isOver()) {
      return;
    }
    sent += length;
    if (chunked) {
      frame(Integer.toHexString(length) + "\r\n");
    }
    connection.write(piece.retain());
    frame("\r\n");
  }

  /** Completes once everything written has been sent to the client, or never can be. */
  public Future<Void> flush() {
    Future<Void> sending = isOver() ? Future.succeededFuture() : connection.flush();
    if (sending.isComplete()) {
      return sending;
    }
    Promise<Void> flushed = Promise.promise();
    pendingFlushes.add(flushed);
    sending.onComplete(
        done -> {
          pendingFlushes.remove(flushed);
          flushed.tryComplete();
        });
    return flushed.future();
  }

  public void end() {
    if (!bodiless && declared >= 0 && sent != declared) {
      cut();
    } else if (!isOver()) {
      frame("0\r\n\r\n");
      whole = true;
      over.complete();
      connection.afterResponse(keepAlive);
    }
  }

  /** Closes the connection, so that a partial response cannot look complete. */
  public void cut() {
    if (!isOver()) {
      connection.channel.flush();
      if (declared < 0 && !chunked) {
        // A normal close would mark the end of this body, so reset the connection.
        connection.channel.config().setOption(ChannelOption.SO_LINGER, 0);
      }
      connection.close();
      request.abandon();
    }
  }

  void abandon() {
    over.tryComplete();
    List.copyOf(pendingFlushes).forEach(Promise::tryComplete);
  }

  private void begin(int code, long length, byte[] body) {
    if (isBegun()) {
      return;
    }
    begun = true;
    status = code;
    declared = length;
    bodiless = code == 204 || code == 304 || request.method().equals("HEAD");
    chunked = !bodiless && length < 0 && request.knowsChunks();
    // Without a length or chunks, the end of the connection marks the end of the body.
    keepAlive =
        connection.mayStayOpen()
            && request.allowsKeepAlive()
            && (bodiless || chunked || length >= 0);
    if (chunked) {
      headers.add("Transfer-Encoding", "chunked");
    } else if (length >= 0 && code != 204) {
      headers.add("Content-Length", Long.toString(length));
    }
    if (!keepAlive || !request.knowsChunks()) {
      headers.add("Connection", keepAlive ? "keep-alive" : "close");
    }
    sent = bodiless ? 0 : body.length;
    connection.write(
        headers
            .add("Date", connection.loop.date())
            .encode(connection, FIRST_LINES[code], bodiless ? NOTHING : body));
  }

  private void frame(String text) {
    if (chunked) {
      connection.write(ByteBufUtil.writeAscii(connection.channel.alloc(), text));
    }
  }
}
