package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.error.S3Exception;
import io.netty.buffer.ByteBufUtil;
import io.vertx.core.Future;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** A small store response, read into memory. */
public record StoreReply(StoreResponse head, String body) {
  private static final int MAX_BYTES = 1024 * 1024;

  public static Future<StoreReply> read(StoreResponse response) {
    return read(response, MAX_BYTES, bytes -> {});
  }

  /**
   * Reads a response of up to {@code limit} bytes.
   *
   * @param reserve receives each chunk's size before it is buffered, and throws if there is no room
   */
  public static Future<StoreReply> read(StoreResponse response, int limit, IntConsumer reserve) {
    ByteArrayOutputStream body = new ByteArrayOutputStream(0);
    return response
        .read(
            piece -> {
              if (body.size() + piece.readableBytes() > limit) {
                throw new UncheckedIOException(
                    new IOException("its answer is over " + limit + " bytes"));
              }
              reserve.accept(piece.readableBytes());
              body.writeBytes(ByteBufUtil.getBytes(piece));
            })
        .map(end -> new StoreReply(response, body.toString(UTF_8)));
  }

  public int status() {
    return head.status();
  }

  public @Nullable String header(String name) {
    return head.header(name);
  }

  public boolean succeeded() {
    return status() / 100 == 2;
  }

  /** The error as the store stated it. */
  public S3Exception error() {
    return StoreErrors.read(status(), body);
  }

  @Override
  public String toString() {
    return "status " + status();
  }
}
