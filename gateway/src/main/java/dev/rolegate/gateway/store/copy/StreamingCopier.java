package dev.rolegate.gateway.store.copy;

import dev.rolegate.gateway.store.ConditionalWrite;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.signature.Digests;
import io.netty.buffer.ByteBuf;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The calls to stores that a copy is made of. A store's error is a {@link StoreRefusalException},
 * and a broken connection a {@link StoreFailure} that names the store.
 */
public record StreamingCopier(CopyControl control) {
  /**
   * The source's response headers, and the destination's response.
   *
   * @param checksum null if the body went with its MD5
   */
  public record Copied(StoreResponse source, StoreReply stored, @Nullable Checksum checksum) {}

  /** An object's head, and the SHA-256 of its bytes in hex. */
  public record Digested(StoreResponse head, String sha256) {}

  /**
   * Streams an object or a part from one store to another, no faster than the destination reads.
   *
   * @param write gives the destination's request, from the source's head
   */
  public Future<Copied> stream(
      StoreRead download, Function<StoreResponse, Future<StoreWrite>> write) {
    return download
        .open("GET", this)
        .compose(
            content ->
                Future.succeededFuture(content)
                    .compose(head -> new StreamedCopy(this, download, head).to(write))
                    .onFailure(failure -> content.reset()));
  }

  /** Null if there is no such object. */
  public Future<@Nullable StoreResponse> head(StoreRead download) {
    return download
        .open("HEAD", this)
        .<@Nullable StoreResponse>map(head -> head)
        .recover(
            failure ->
                failure instanceof StoreRefusalException refusal && refusal.stated().status() == 404
                    ? Future.succeededFuture()
                    : Future.failedFuture(failure));
  }

  /** Reads the whole of the stored bytes. */
  public Future<Digested> digest(StoreRead download) {
    MessageDigest digest = Digests.named("SHA-256");
    return download
        .open("GET", this)
        .compose(
            content ->
                read(download, content, true, piece -> digest.update(piece.nioBuffer()))
                    .map(end -> new Digested(content, HexFormat.of().formatHex(digest.digest()))));
  }

  /** Sends a small request, and fails unless the response is a success. */
  public Future<StoreReply> call(ConnectedStore store, StoreRequest request) {
    return exchange(store, request, StoreClient.NO_BODY)
        .recover(failure -> attributeTo(store, failure));
  }

  /** Sends a write whose body is in memory. */
  public Future<StoreReply> write(StoreWrite write, byte[] body) {
    ConnectedStore store = write.to().store();
    return prepare(write)
        .compose(
            conditions ->
                commit(
                    write,
                    conditions,
                    Digests.named("MD5").digest(body),
                    () -> exchange(store, write.request(), body)))
        .recover(failure -> attributeTo(store, failure));
  }

  Future<ConditionalWrite> prepare(StoreWrite write) {
    ObjectLocation to = write.to();
    return to.store().conditionalWrites().prepare(write.type(), to.bucket(), write.request());
  }

  /** Lets the store finish the write, if all that it depends on still holds. */
  Future<StoreReply> commit(
      StoreWrite write,
      ConditionalWrite conditions,
      byte[] md5,
      Supplier<Future<StoreReply>> finish) {
    Promise<Void> over = Promise.promise();
    return write
        .beforeCommit()
        .apply(HexFormat.of().formatHex(md5))
        .compose(noted -> write.finalCheck().get())
        .compose(
            ready ->
                conditions.commit(
                    () -> {
                      write.to().store().writes().admit(write.to().bucket(), over.future());
                      control.check();
                      return finish.get();
                    }))
        .onComplete(ended -> over.complete());
  }

  Future<StoreResponse> send(ConnectedStore store, StoreRequest request) {
    return store.client().send(request, Digests.EMPTY_SHA256, StoreClient.NO_BODY, control::guard);
  }

  Future<Void> read(
      StoreRead download, StoreResponse content, boolean progress, Consumer<ByteBuf> sink) {
    return read(download, content, progress, sink, Future::succeededFuture);
  }

  /** Reads a body at the control's pace, and no faster than there is room for it. */
  Future<Void> read(
      StoreRead download,
      StoreResponse content,
      boolean progress,
      Consumer<ByteBuf> sink,
      Supplier<Future<Void>> room) {
    return content
        .read(
            BodyReader.of(
                piece -> {
                  control.check();
                  control.count(piece.readableBytes(), progress);
                  sink.accept(piece);
                },
                () -> room.get().compose(ready -> control.pace())))
        .recover(failure -> attributeTo(download.from().store(), failure));
  }

  /** A copy and a completion can fail inside a 200. */
  static StoreReply checked(ConnectedStore store, StoreReply reply) {
    if (reply.succeeded() && !reply.body().contains("<Error")) {
      return reply;
    }
    throw new StoreRefusalException(
        store, reply.succeeded() ? StoreErrors.read(500, reply.body()) : reply.error());
  }

  /** Names the store in the failure of a connection to it. */
  static <T> Future<T> attributeTo(ConnectedStore store, Throwable failure) {
    return Future.failedFuture(
        failure instanceof RuntimeException && !(failure instanceof UncheckedIOException)
            ? failure
            : StoreFailure.unanswered(store.client().store(), failure));
  }

  private Future<StoreReply> exchange(ConnectedStore store, StoreRequest request, byte[] body) {
    return store
        .client()
        .send(request, Digests.sha256Hex(body), body, control::guard)
        .compose(StoreReply::read)
        .map(reply -> checked(store, reply));
  }
}
