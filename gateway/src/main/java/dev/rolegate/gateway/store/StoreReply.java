package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.error.S3Exception;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientResponse;
import java.io.IOException;

/** A small answer of the store, read whole. */
public record StoreReply(int status, MultiMap headers, String body) {
  private static final int MAX_BYTES = 1024 * 1024;

  /** Reads an answer that has just arrived. */
  public static Future<StoreReply> read(HttpClientResponse response) {
    Promise<StoreReply> reply = Promise.promise();
    Buffer body = Buffer.buffer();
    response.exceptionHandler(reply::tryFail);
    response.handler(
        chunk -> {
          if (body.length() + chunk.length() <= MAX_BYTES) {
            body.appendBuffer(chunk);
          } else if (reply.tryFail(new IOException("its answer is over " + MAX_BYTES + " bytes"))) {
            response.request().connection().close();
          }
        });
    response.endHandler(
        end ->
            reply.tryComplete(
                new StoreReply(response.statusCode(), response.headers(), body.toString(UTF_8))));
    return reply.future();
  }

  public boolean succeeded() {
    return status / 100 == 2;
  }

  /** The error as the store stated it. */
  public S3Exception error() {
    return StoreErrors.read(status, body);
  }

  @Override
  public String toString() {
    return "status " + status;
  }
}
