package dev.rolegate.gateway.wire;

import static java.util.Objects.requireNonNull;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpVersion;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A client's connection, which carries one request at a time. */
final class ClientLink extends Link {
  /** A body must bring this much within each timeout. */
  private static final int MIN_PROGRESS_BYTES = 4096;

  private final Listener listener;
  private final boolean admitted;
  private @Nullable Request request;
  private int progress;

  /** The client has not yet taken the last response, so it gets no other. */
  private boolean flushing;

  /** No further request is taken. */
  private boolean closing;

  /** Set while a refused body is dropped, before the connection closes. */
  private @Nullable UnreadBody unread;

  ClientLink(Channel channel, Listener listener, boolean admitted) {
    super(channel);
    this.listener = listener;
    this.admitted = admitted;
  }

  boolean isSecure() {
    return listener.options().certificate() != null;
  }

  boolean isCrowded() {
    return listener.connections() > listener.options().maxConnections() / 2;
  }

  boolean isAdmitted() {
    return admitted;
  }

  boolean isIdle() {
    return request == null && !closing && !flushing;
  }

  boolean mayStayOpen() {
    return admitted && !closing && !listener.isDraining();
  }

  @Override
  boolean wantsHead() {
    return isIdle();
  }

  @Override
  void onHead(HttpObject head) {
    quiet = 0;
    closing = head.decoderResult().isFailure();
    if (head instanceof HttpRequest parsed && channel.isActive()) {
      Inflow body = new Inflow(this);
      inflow = closing ? null : body;
      request = new Request(this, parsed, body, faultOf(parsed));
      listener.handle(request);
    } else {
      closeAfterWrites();
    }
  }

  @Override
  void onBodyEnd() {
    if (unread != null) {
      closeAfterWrites();
    }
  }

  @Override
  void onBrokenBody(Throwable cause) {
    Inflow broken = requireNonNull(inflow);
    closing = true;
    inflow = null;
    if (request == null) {
      closeAfterWrites();
    }
    broken.stop(
        ErrorCode.INCOMPLETE_BODY.because(
            "The body is cut short, or its HTTP chunks are malformed."));
  }

  @Override
  void onProgress(int bytes) {
    progress += bytes;
    if (progress >= MIN_PROGRESS_BYTES) {
      progress = 0;
      quiet = 0;
    }
    if (unread != null) {
      requireNonNull(inflow).drop(unread.drop(bytes));
    }
  }

  @Override
  void onLull() {}

  /** Moves on after a response. A body that is still coming is an {@link UnreadBody}. */
  void afterResponse(boolean keepAlive) {
    Request answered = requireNonNull(request);
    request = null;
    quiet = 0;
    closing |= !keepAlive || listener.isDraining();
    if (inflow != null) {
      inflow.drop(true);
    }
    if (!closing) {
      flushing = true;
      loop.flushSoon(this);
    } else if (answered.hasUnreadBody()) {
      unread = new UnreadBody();
      channel.flush();
      wake();
    } else {
      closeAfterWrites();
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // A failure closes the connection.
  void write(ByteBuf owned) {
    channel.write(owned, channel.voidPromise());
  }

  @Override
  void onFlushDue() {
    flush()
        .onSuccess(
            drained -> {
              flushing = false;
              if (listener.isDraining()) {
                closeAfterWrites();
              }
              wake();
            });
  }

  void closeAfterWrites() {
    closing = true;
    afterWrites(written -> close());
  }

  void evict() {
    closing = true;
    close();
  }

  @Override
  void onSecond() {
    if (unread != null) {
      if (unread.isOverdue(unsent() == 0)) {
        close();
      }
      return;
    }
    Inflow awaited = request != null && inflow != null && inflow.wantsMore() ? inflow : null;
    if (!isOverdue(request == null || awaited != null, listener.options().timeout().toSeconds())) {
      return;
    }
    if (awaited == null || unsent() > 0) {
      close();
    } else {
      closing = true;
      awaited.stop(
          ErrorCode.REQUEST_TIMEOUT.because(
              "The body brought under "
                  + MIN_PROGRESS_BYTES
                  + " bytes in "
                  + listener.options().timeout().toSeconds()
                  + " seconds."));
    }
  }

  @Override
  void onClosed(Throwable cause) {
    closing = true;
    dropWaiting();
    Request abandoned = request;
    request = null;
    inflow = null;
    if (abandoned != null) {
      abandoned.abandon();
    }
  }

  private static boolean hasHost(HttpRequest head) {
    for (Map.Entry<String, String> line : HeaderLines.of(head)) {
      if (line.getKey().equals("host")) {
        return true;
      }
    }
    return false;
  }

  private @Nullable S3Exception faultOf(HttpRequest head) {
    if (head.decoderResult().cause() instanceof TooLongFrameException) {
      return ErrorCode.REQUEST_HEADER_SECTION_TOO_LARGE.because(
          "The request line is over "
              + Listener.MAX_LINE_BYTES
              + " bytes, or the headers over "
              + Listener.MAX_HEADER_BYTES
              + ".");
    }
    if (head.decoderResult().isFailure()) {
      return ErrorCode.INVALID_REQUEST.because(
          "The request is not valid HTTP: check its first line, its headers, and that it has one"
              + " Content-Length or Transfer-Encoding.");
    }
    if (!head.protocolVersion().equals(HttpVersion.HTTP_1_0) && !hasHost(head)) {
      return ErrorCode.INVALID_REQUEST.because("A request of HTTP/1.1 needs a Host header.");
    }
    return admitted
        ? null
        : ErrorCode.SLOW_DOWN.because(
            "The gateway has all the connections that it takes. Please try again.");
  }
}
