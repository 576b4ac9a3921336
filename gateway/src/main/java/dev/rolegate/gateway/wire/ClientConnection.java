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
final class ClientConnection extends Http1Connection {
  /** A client must send at least this much of a body within each timeout. */
  private static final int MIN_PROGRESS_BYTES = 4096;

  private final S3Listener listener;
  private final boolean admitted;
  private @Nullable ClientRequest request;
  private int progress;

  /** The client has not yet read the last response, so its next request waits. */
  private boolean flushing;

  /** No further request is accepted. */
  private boolean closing;

  /** Set while a refused body is dropped, before the connection closes. */
  private @Nullable UnreadBody unread;

  ClientConnection(Channel channel, S3Listener listener, boolean admitted) {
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
      IncomingBody body = new IncomingBody(this);
      incoming = closing ? null : body;
      request = new ClientRequest(this, parsed, body, faultOf(parsed));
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
    IncomingBody broken = requireNonNull(incoming);
    closing = true;
    incoming = null;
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
      requireNonNull(incoming).drop(unread.drop(bytes));
    }
  }

  @Override
  void onLull() {}

  /**
   * Prepares for the next request. A body that is still arriving is handled as an {@link
   * UnreadBody}.
   */
  void afterResponse(boolean keepAlive) {
    ClientRequest answered = requireNonNull(request);
    request = null;
    quiet = 0;
    closing |= !keepAlive || listener.isDraining();
    if (incoming != null) {
      incoming.drop(true);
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
    IncomingBody awaited =
        request != null && incoming != null && incoming.wantsMore() ? incoming : null;
    if (!isOverdue(request == null || awaited != null, listener.options().timeout().toSeconds())) {
      return;
    }
    if (awaited == null || unsent() > 0) {
      close();
    } else {
      closing = true;
      awaited.stop(
          ErrorCode.REQUEST_TIMEOUT.because(
              "The client sent fewer than "
                  + MIN_PROGRESS_BYTES
                  + " bytes of the body in "
                  + listener.options().timeout().toSeconds()
                  + " seconds."));
    }
  }

  @Override
  void onClosed(Throwable cause) {
    closing = true;
    dropWaiting();
    ClientRequest abandoned = request;
    request = null;
    incoming = null;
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
              + S3Listener.MAX_LINE_BYTES
              + " bytes, or the headers over "
              + S3Listener.MAX_HEADER_BYTES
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
            "The gateway has reached its limit of connections. Please try again.");
  }
}
