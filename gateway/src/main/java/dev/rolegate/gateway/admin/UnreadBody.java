package dev.rolegate.gateway.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;

/**
 * Disposes of a refused request's body. A small one is read and dropped, and the connection lives
 * on. Otherwise the connection closes, but only after a bounded wait: closing over unread bytes
 * sends a reset, which can overtake the answer.
 */
final class UnreadBody {
  private static final long MAX_BYTES_TO_KEEP_ALIVE = 256 * 1024;
  private static final long MAX_LINGER_BYTES = 16 * 1024 * 1024;
  private static final int MAX_LINGER_SECONDS = 10;

  private final HttpServerRequest request;
  private final Vertx vertx = requireNonNull(Vertx.currentContext()).owner();
  private long dropped;
  private long droppedAtLastTick;
  private int seconds;

  private UnreadBody(HttpServerRequest request) {
    this.request = request;
  }

  /** Marks the response if its connection must close, and returns what to do once it is sent. */
  static Runnable plan(HttpServerRequest request) {
    String length = requireNonNullElse(request.getHeader("content-length"), "0");
    boolean chunked = request.headers().contains("transfer-encoding");
    boolean unread = (chunked || !length.equals("0")) && !request.isEnded();
    boolean small =
        !chunked
            && length.matches("[0-9]{1,9}")
            && Long.parseLong(length) <= MAX_BYTES_TO_KEEP_ALIVE;
    if (!unread || small) {
      return () -> {
        if (unread) {
          request.handler(null).endHandler(null).resume();
        }
      };
    }
    request.response().putHeader("Connection", "close");
    return new UnreadBody(request)::linger;
  }

  private void linger() {
    long timer = vertx.setPeriodic(1000, this::onTick);
    request.handler(
        chunk -> {
          dropped += chunk.length();
          if (dropped > MAX_LINGER_BYTES) {
            request.pause();
          }
        });
    request.endHandler(end -> close(timer)).resume();
  }

  private void onTick(long timer) {
    if (dropped == droppedAtLastTick || ++seconds >= MAX_LINGER_SECONDS) {
      close(timer);
    }
    droppedAtLastTick = dropped;
  }

  private void close(long timer) {
    vertx.cancelTimer(timer);
    request.connection().close();
  }
}
