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
import java.util.function.IntConsumer;

/** A small answer of the store, read whole. */
public record StoreReply(int status, MultiMap headers, String body) {
  private static final int MAX_BYTES = 1024 * 1024;

  /** Reads an answer that has just arrived. */
  public static Future<StoreReply> read(HttpClientResponse response) {
    return read(response, MAX_BYTES, bytes -> {});
  }

  /**
   * Reads an answer of up to that many bytes.
   *
   * @param room is told of each piece before it is kept, and throws if there is no room
   */
  public static Future<StoreReply> read(HttpClientResponse response, int limit, IntConsumer room) {
    Promise<StoreReply> reply = Promise.promise();
    Buffer body = Buffer.buffer();
    response.exceptionHandler(reply::tryFail);
    response.handler(
        chunk -> {
          try {
            if (body.length() + chunk.length() > limit) {
              throw new IOException("its answer is over " + limit + " bytes");
            }
            room.accept(chunk.length());
            body.appendBuffer(chunk);
          } catch (IOException | S3Exception e) {
            reply.tryFail(e);
            response.handler(null).request().connection().close();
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
