package dev.rolegate.gateway.wire;

import io.netty.buffer.ByteBuf;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.net.SocketTimeoutException;

/** One request to a store. Anything written after it has ended is dropped. */
public final class StoreCall {
  private final StoreConnection connection;
  private final boolean reused;
  private final Promise<StoreResponse> answer = Promise.promise();
  private boolean head;
  private boolean sent;
  private long sentAt;
  private boolean wasReset;

  StoreCall(StoreConnection connection, boolean reused) {
    this.connection = connection;
    this.reused = reused;
  }

  /** Writes the head, and the body or its first bytes. The target must already be URL-encoded. */
  public void begin(String method, String target, HeaderWriter headers, byte[] body) {
    head = method.equals("HEAD");
    if (connection.carries(this)) {
      connection.write(headers.encode(connection, method + " " + target + " HTTP/1.1", body));
    }
  }

  /** Writes a piece of the body. The caller still owns the buffer. */
  public void write(ByteBuf piece) {
    if (connection.carries(this)) {
      connection.write(piece.retain());
    }
  }

  public void write(byte[] bytes) {
    if (connection.carries(this)) {
      connection.write(connection.channel.alloc().ioBuffer(bytes.length).writeBytes(bytes));
    }
  }

  /**
   * Completes once everything written has been sent. If that never happens, {@link #answer} fails
   * with the cause.
   */
  public Future<Void> flush() {
    return connection.carries(this) ? connection.flush() : Promise.<Void>promise().future();
  }

  /** Marks the body as complete. */
  public void end() {
    sent = true;
    sentAt = System.nanoTime();
    if (connection.carries(this)) {
      connection.loop.flushSoon(connection);
    }
  }

  /** The store's response. It can arrive before the body is complete. */
  public Future<StoreResponse> answer() {
    return answer.future();
  }

  /** Aborts the call, unless its response has been read to the end. */
  public void reset() {
    if (connection.carries(this)) {
      wasReset = true;
      connection.abort(new IOException("the request was aborted"));
    }
  }

  /** Whether the failure may only mean that the store had closed an idle connection. */
  public boolean wasStale(Throwable failure) {
    return reused
        && !wasReset
        && !answer.future().succeeded()
        && !(failure instanceof SocketTimeoutException);
  }

  public boolean isSent() {
    return sent;
  }

  long sentAt() {
    return sentAt;
  }

  boolean isHead() {
    return head;
  }

  void answer(StoreResponse arrived) {
    answer.complete(arrived);
  }

  void fail(Throwable cause) {
    answer.tryFail(cause);
  }
}
