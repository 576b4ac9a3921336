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

/** A client's raw request. Its body stays in the socket until {@link #read} is called. */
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

  /** Throws if the request is not valid HTTP, or if its connection is over the limit. */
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

  /** Each header line, with its name in lower case. */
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

  /** The bytes of the body received so far. */
  public long bodyBytes() {
    return body.received();
  }

  /** Whether more than half of the port's maximum connections were open. */
  public boolean cameInACrowd() {
    return connection.isCrowded();
  }

  /** Whether it has no body, and expects no 100. */
  public boolean isBare() {
    return length == 0 && !awaitsContinue;
  }

  /** Starts reading the body, and succeeds when it ends. */
  public Future<Void> read(BodyReader reader) {
    // Send 100 Continue even for an empty body. Otherwise botocore misreads the next response on
    // this connection.
    if (awaitsContinue && !response.isBegun()) {
      awaitsContinue = false;
      connection.write(Unpooled.wrappedBuffer(CONTINUE));
      connection.channel.flush();
    }
    return length == 0 ? Future.succeededFuture() : body.read(reader);
  }

  /** Stops reading the body, and fails the read with this cause. */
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
   * A client that is still waiting for 100 Continue may or may not send its body, so its connection
   * cannot be reused.
   */
  boolean allowsKeepAlive() {
    return !awaitsContinue
        && HttpUtil.isKeepAlive(head)
        && (!hasUnreadBody() || UnreadBody.isSmall(length));
  }

  void abandon() {
    response.abandon();
    body.stop(ErrorCode.INCOMPLETE_BODY.because("The client disconnected."));
  }
}
