package dev.rolegate.gateway.copy;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Answer;
import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.gateway.wire.StoreCall;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.operation.ObjectHeaders;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Verifier;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Streams an object or a part from one store to another, no faster than that one reads. The
 * destination is told the length, so a download that breaks leaves nothing there. A store's error
 * is a {@link Refusal}.
 */
public record Copier(Pilot pilot) {
  /** Whoever a copy is made for. */
  public interface Pilot {
    /**
     * Sees each call before it is sent, and resets it when the copy is over. It throws to stop the
     * copy.
     */
    void guard(StoreCall call);

    /** Sees each piece before the destination does. It throws to stop the copy. */
    void pass(int bytes);

    /** Completes when more may be read. */
    default Future<Void> pace() {
      return Future.succeededFuture();
    }
  }

  /** The source's head, and the destination's answer. */
  public record Copied(Answer source, StoreReply stored) {}

  /**
   * Copies.
   *
   * @param headers of the download; a range must be met exactly
   * @param upload gives the destination's request, from the source's head
   */
  public Future<Copied> stream(
      ObjectAt from,
      Map<String, String> headers,
      OpenStore to,
      Function<Answer, Future<StoreRequest>> upload) {
    return from.store()
        .client()
        .send(
            from.request("GET", Map.of(), headers),
            Digests.EMPTY_SHA256,
            StoreClient.NO_BODY,
            pilot::guard)
        .compose(
            content -> {
              if (content.status() >= 300) {
                // A source that is "not modified" fails a copy's condition.
                return StoreReply.read(content)
                    .map(
                        reply -> {
                          throw new Refusal(
                              from.store(),
                              reply.status() == 304 ? StoreErrors.read(412, "") : reply.error());
                        });
              }
              checkLength(content, headers.get("range"));
              return upload
                  .apply(content)
                  .compose(
                      request ->
                          to.client()
                              .pool()
                              .call()
                              .compose(call -> pour(content, to, request, call)));
            });
  }

  /** Sends a small request, and reads an answer that must be a success. */
  public Future<StoreReply> call(OpenStore store, StoreRequest request, byte[] body) {
    return store
        .client()
        .send(request, Digests.sha256Hex(body), body, pilot::guard)
        .compose(StoreReply::read)
        .map(reply -> checked(store, reply));
  }

  /** The object's tags, as the headers of an upload to that store. */
  public Future<Map<String, String>> tags(ObjectAt of, Answer head, OpenStore to) {
    if (requireNonNullElse(head.header("x-amz-tagging-count"), "0").equals("0")) {
      return Future.succeededFuture(Map.of());
    }
    if (to.client().store().embedded()) {
      throw ErrorCode.NOT_IMPLEMENTED.because(
          "The object has tags, which the embedded store would lose.");
    }
    return call(of.store(), of.request("GET", Map.of("tagging", ""), Map.of()), StoreClient.NO_BODY)
        .map(reply -> Map.of("x-amz-tagging", ObjectHeaders.tagging(reply.body())));
  }

  private Future<Copied> pour(Answer content, OpenStore to, StoreRequest request, StoreCall call) {
    try {
      pilot.guard(call);
    } catch (RuntimeException e) {
      call.reset();
      throw e;
    }
    to.client()
        .begin(call, request, Verifier.UNSIGNED_PAYLOAD, content.length(), StoreClient.NO_BODY);
    Promise<Copied> outcome = Promise.promise();
    content
        .read(
            BodyReader.of(
                piece -> {
                  pilot.pass(piece.readableBytes());
                  call.write(piece);
                },
                () -> call.flush().compose(room -> pilot.pace())))
        .onComplete(end -> call.end(), outcome::tryFail);
    call.answer()
        .compose(
            answer -> {
              if (!call.isSent() && answer.status() < 300) {
                throw ErrorCode.BAD_GATEWAY.because(
                    "The store answered before it had the whole body.");
              }
              return StoreReply.read(answer);
            })
        .map(reply -> new Copied(content, checked(to, reply)))
        .onComplete(outcome::tryComplete, outcome::tryFail);
    return outcome
        .future()
        .onFailure(
            failure -> {
              call.reset();
              content.reset();
            });
  }

  /**
   * A download is lenient about a range that overshoots or is malformed, and a copy must not be.
   */
  private static void checkLength(Answer content, @Nullable String range) {
    if (range != null
        && !String.valueOf(content.header("content-range"))
            .startsWith(range.replace('=', ' ') + "/")) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          "The copy's range must be bytes=FIRST-LAST, within the source.");
    }
    if (content.length() < 0) {
      throw ErrorCode.BAD_GATEWAY.because("The source's store did not state its length.");
    }
    if (content.length() > Payload.MAX_OBJECT_BYTES) {
      throw ErrorCode.INVALID_REQUEST.because("The source is over 5 GiB: copy it in parts.");
    }
  }

  /** A copy and a completion can fail inside a 200. */
  private static StoreReply checked(OpenStore store, StoreReply reply) {
    if (reply.succeeded() && !reply.body().contains("<Error")) {
      return reply;
    }
    throw new Refusal(
        store, reply.succeeded() ? StoreErrors.read(500, reply.body()) : reply.error());
  }
}
