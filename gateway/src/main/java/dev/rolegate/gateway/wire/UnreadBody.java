package dev.rolegate.gateway.wire;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import java.util.function.LongConsumer;

/**
 * The body of a request that was answered without reading it, on either port. A small body is read
 * and discarded, and the connection stays open. Otherwise the connection is closed after a bounded
 * wait, because closing with unread bytes sends a TCP reset that can overtake the response.
 */
public final class UnreadBody {
  private static final long MAX_BYTES_TO_KEEP_ALIVE = 256 * 1024;
  private static final long MAX_BYTES = 16 << 20;
  private static final int MAX_SECONDS = 10;

  private long dropped;
  private long droppedLastSecond;
  private int seconds;

  UnreadBody() {}

  /**
   * Whether a body of this length is small enough to keep the connection open. The length is -1 if
   * it is unknown.
   */
  static boolean isSmall(long length) {
    return length >= 0 && length <= MAX_BYTES_TO_KEEP_ALIVE;
  }

  /** Counts discarded bytes, and returns whether to keep reading. */
  boolean drop(int bytes) {
    dropped += bytes;
    return dropped <= MAX_BYTES;
  }

  /**
   * Counts one second, and returns whether it is time to close. The first second may be a partial
   * one.
   */
  boolean isOverdue(boolean answerIsSent) {
    boolean silent = dropped == droppedLastSecond;
    droppedLastSecond = dropped;
    return ++seconds > MAX_SECONDS || (seconds > 1 && silent && answerIsSent);
  }

  /**
   * For the admin port. Marks the response if its connection must close, and returns what to do
   * once it is sent.
   */
  public static Runnable plan(HttpServerRequest request) {
    String length = requireNonNullElse(request.getHeader("content-length"), "0");
    boolean chunked = request.headers().contains("transfer-encoding");
    if (request.isEnded() || (!chunked && length.equals("0"))) {
      return () -> {};
    }
    if (!chunked && length.matches("[0-9]{1,9}") && isSmall(Long.parseLong(length))) {
      return () -> request.handler(null).endHandler(null).resume();
    }
    request.response().putHeader("Connection", "close");
    return () -> new UnreadBody().dropAndClose(request);
  }

  private void dropAndClose(HttpServerRequest request) {
    Vertx vertx = requireNonNull(Vertx.currentContext()).owner();
    LongConsumer close =
        timer -> {
          vertx.cancelTimer(timer);
          request.connection().close();
        };
    long timer =
        vertx.setPeriodic(
            1000,
            id -> {
              if (isOverdue(true)) {
                close.accept(id);
              }
            });
    request.handler(
        chunk -> {
          if (!drop(chunk.length())) {
            request.pause();
          }
        });
    request.endHandler(end -> close.accept(timer)).resume();
  }
}
