package dev.rolegate.gateway.exchange;

import static java.util.Objects.requireNonNull;

import dev.rolegate.s3.answer.ErrorDocument;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.RequestHead;
import dev.rolegate.s3.operation.Operation;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.streams.WriteStream;
import java.io.IOException;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One request and its response. The body stays unread until {@link #readBody} asks for it. */
public final class Exchange {
  private static final Logger LOG = LoggerFactory.getLogger(Exchange.class);
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private final HttpServerRequest request;
  private final String id = HEX.toHexDigits(ThreadLocalRandom.current().nextLong());
  private final boolean hasBody;
  private final Promise<Void> body = Promise.promise();
  private final Promise<Void> abandoned = Promise.promise();
  private boolean awaitsContinue;
  private final Map<String, String> errorHeaders = new HashMap<>();
  private @Nullable Arrival arrival;

  public Exchange(HttpServerRequest request) {
    this.request = request;
    hasBody = hasBody(request);
    awaitsContinue = "100-continue".equalsIgnoreCase(request.getHeader("expect"));
    if (hasBody) {
      request.pause().exceptionHandler(this::onBrokenBody);
    }
    request.response().putHeader("x-amz-request-id", id).closeHandler(closed -> abandon());
  }

  public static boolean hasBody(HttpServerRequest request) {
    String length = request.getHeader("content-length");
    return request.headers().contains("transfer-encoding")
        || (length != null && !length.equals("0"));
  }

  public String id() {
    return id;
  }

  /** Reads the head. */
  public RequestHead head(Arrival.Reader reader) {
    arrival = reader.read(request);
    return arrival.head();
  }

  public Arrival arrival() {
    return requireNonNull(arrival);
  }

  public void logAllowed(Operation operation) {
    if (LOG.isDebugEnabled()) {
      LOG.debug("{} allowed: {} from {}", id, operation, arrival().client().getHostAddress());
    }
  }

  /** Lets the body come. If the reader throws, it gets no more, and the future fails with that. */
  public Future<Void> readBody(Handler<Buffer> reader) {
    if (body.future().isComplete()) {
      return body.future();
    }
    // Even for an empty body: botocore misreads the next response on a connection that skipped it.
    if (awaitsContinue) {
      awaitsContinue = false;
      request.response().writeContinue();
    }
    if (!hasBody) {
      body.complete();
      return body.future();
    }
    request.handler(
        chunk -> {
          try {
            if (!body.future().isComplete()) {
              reader.handle(chunk);
            }
          } catch (RuntimeException e) {
            stopReading(e);
          }
        });
    request.endHandler(end -> body.tryComplete()).resume();
    return body.future();
  }

  /** Ends the reading of the body early, with that failure. */
  public void stopReading(Throwable cause) {
    if (!body.future().isComplete()) {
      request.pause();
      body.fail(cause);
    }
  }

  void pause() {
    request.pause();
  }

  void resume() {
    if (!body.future().isComplete()) {
      request.resume();
    }
  }

  /** Stops the client's bytes while the target has too many waiting. */
  public void holdBackFor(WriteStream<Buffer> target) {
    if (target.writeQueueFull()) {
      request.pause();
      target.drainHandler(drained -> resume());
    }
  }

  /** Runs the action if the client leaves, or is cut off, before the response is whole. */
  public void onAbandon(Runnable action) {
    abandoned.future().onSuccess(gone -> action.run());
  }

  public boolean isAbandoned() {
    return abandoned.future().isComplete();
  }

  public HttpServerResponse response() {
    return request.response();
  }

  /** Sends the head at once, since a Complete or a Copy may say nothing more for minutes. */
  public void beginWithoutLength() {
    if (request.version() == HttpVersion.HTTP_1_0) {
      // That has no chunks, so the end of the connection marks the end of the body.
      response().bodyEndHandler(end -> request.connection().close()).write(Buffer.buffer());
    } else {
      response().setChunked(true).writeHead();
    }
  }

  public Future<Void> answer(int status) {
    return response().setStatusCode(status).end();
  }

  public Future<Void> answer(byte[] xml) {
    return answer(200, xml);
  }

  public Future<Void> answer(int status, byte[] xml) {
    return response()
        .setStatusCode(status)
        .putHeader("Content-Type", "application/xml")
        .end(Buffer.buffer(xml));
  }

  /** Headers to send if the exchange ends in an error. */
  public Exchange putErrorHeaders(Map<String, String> headers) {
    errorHeaders.putAll(headers);
    return this;
  }

  public Exchange putHeaders(Map<String, String> headers) {
    headers.forEach(this::putHeader);
    return this;
  }

  public Exchange putHeader(String name, String value) {
    response().putHeader(name, value);
    return this;
  }

  /**
   * Ends the exchange with an error. A response already under way is cut, so it cannot look whole.
   */
  public void refuse(S3Exception error) {
    HttpServerResponse response = response();
    if (response.ended() || response.closed()) {
      return;
    }
    LOG.debug("{} refused: {} {}", id, error.status(), error.code());
    if (response.headWritten()) {
      request.connection().close();
      abandon();
      return;
    }
    response
        .setStatusCode(error.status())
        .headers()
        .clear()
        .add("x-amz-request-id", id)
        .addAll(errorHeaders);
    Runnable afterwards = UnreadBody.plan(request, hasBody, awaitsContinue);
    if (request.method().equals(HttpMethod.HEAD)) {
      String message = error.getMessage().replaceAll("[^ -~]", "?");
      response
          .putHeader("x-amz-error-code", error.code())
          .putHeader("x-amz-error-message", message)
          .end();
    } else {
      answer(error.status(), ErrorDocument.of(error, id));
    }
    // Only now: what waits for the body calls this method again when it fails.
    body.tryFail(error);
    afterwards.run();
  }

  private void onBrokenBody(Throwable cause) {
    S3Exception error =
        ErrorCode.INCOMPLETE_BODY.because(
            "The body is cut short, or its HTTP chunks are malformed.");
    // The connection closes as soon as this returns.
    if (!(cause instanceof HttpClosedException || cause instanceof IOException)) {
      refuse(error);
    }
    body.tryFail(error);
  }

  private void abandon() {
    abandoned.tryComplete();
    body.tryFail(ErrorCode.INCOMPLETE_BODY.because("The client has left."));
  }
}
