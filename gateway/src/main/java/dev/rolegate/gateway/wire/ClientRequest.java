package dev.rolegate.gateway.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.vertx.core.Future;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A client's request, as it came. Its body stays unread until {@link #read} asks for it. */
public final class ClientRequest {
  private static final byte[] CONTINUE = "HTTP/1.1 100 Continue\r\n\r\n".getBytes(US_ASCII);

  private final ClientConnection connection;
  private final HttpRequest head;
  private final IncomingBody body;
  private final @Nullable S3Exception fault;
  private final ClientResponse response;

  /** -1 if it is not declared. */
  private final long length;

  private boolean awaitsContinue;

  ClientRequest(
      ClientConnection connection,
      HttpRequest head,
      IncomingBody body,
      @Nullable S3Exception fault) {
    this.connection = connection;
    this.head = head;
    this.body = body;
    this.fault = fault;
    this.response = new ClientResponse(connection, this);
    boolean framed =
        head.decoderResult().isSuccess()
            && !head.headers().contains(HttpHeaderNames.TRANSFER_ENCODING);
    this.length = framed ? HttpUtil.getContentLength(head, 0L) : -1;
    this.awaitsContinue = HttpUtil.is100ContinueExpected(head);
    body.drop(length == 0);
  }

  /** Throws if it is not even HTTP, or came on a connection too many. */
  public void checkAdmitted() {
    if (fault != null) {
      throw fault;
    }
  }

  public String method() {
    return head.method().name();
  }

  public String target() {
    return head.uri();
  }

  /** Each line, with its name in lower case. */
  public Iterable<Map.Entry<String, String>> headers() {
    return HeaderLines.of(head);
  }

  public InetAddress peer() {
    return ((InetSocketAddress) connection.channel.remoteAddress()).getAddress();
  }

  public boolean isSecure() {
    return connection.isSecure();
  }

  public ClientResponse response() {
    return response;
  }

  /** How much of the body has come. */
  public long bodyBytes() {
    return body.received();
  }

  /** Whether over half of the connections that the port takes are open. */
  public boolean cameInACrowd() {
    return connection.isCrowded();
  }

  /** Whether it has no body, and expects no 100. */
  public boolean isBare() {
    return length == 0 && !awaitsContinue;
  }

  /** Lets the body come, and succeeds at its end. */
  public Future<Void> read(BodyReader reader) {
    // Even for an empty body: botocore misreads the next response on a connection that skipped it.
    if (awaitsContinue && !response.isBegun()) {
      awaitsContinue = false;
      connection.write(Unpooled.wrappedBuffer(CONTINUE));
      connection.channel.flush();
    }
    return length == 0 ? Future.succeededFuture() : body.read(reader);
  }

  /** Ends the reading of the body early, with that failure. */
  public void stopReading(Throwable cause) {
    body.stop(cause);
  }

  boolean knowsChunks() {
    return head.protocolVersion().equals(HttpVersion.HTTP_1_1);
  }

  boolean hasUnreadBody() {
    return length != 0 && !body.hasEnded();
  }

  /**
   * A client that still awaits its 100 may or may not send its body, so its connection is out of
   * step.
   */
  boolean allowsKeepAlive() {
    return !awaitsContinue
        && HttpUtil.isKeepAlive(head)
        && (!hasUnreadBody() || UnreadBody.isSmall(length));
  }

  void abandon() {
    response.abandon();
    body.stop(ErrorCode.INCOMPLETE_BODY.because("The client has left."));
  }
}
