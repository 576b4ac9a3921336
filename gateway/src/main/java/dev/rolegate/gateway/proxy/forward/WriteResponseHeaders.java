package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.wire.StoreCall;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.answer.AnswerHeaders;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** The headers of a stored object or part, as the client may see them. */
public record WriteResponseHeaders(Map<String, String> headers) {
  /**
   * Reads the store's response. The result includes the checksum that the gateway verified, whether
   * or not the store keeps it.
   */
  static Future<WriteResponseHeaders> read(
      UpstreamRequest upstream, StoreResponse answer, Optional<Checksum> verified) {
    if (answer.status() >= 300) {
      return ResponseRelay.failure(upstream, answer);
    }
    Map<String, String> headers = new LinkedHashMap<>();
    AnswerHeaders.pass(answer.headers(), upstream::hideAccount, headers::put);
    verified.ifPresent(checksum -> headers.put(checksum.algorithm().header(), checksum.value()));
    return StoreReply.read(answer).map(new WriteResponseHeaders(headers));
  }

  /**
   * Waits for the outcome of a call whose body is still being sent. A store may refuse before it
   * has the whole body, but cannot succeed before then.
   */
  static Future<WriteResponseHeaders> await(
      UpstreamRequest upstream,
      StoreCall call,
      Future<?> written,
      Supplier<Optional<Checksum>> verified) {
    Promise<WriteResponseHeaders> outcome = Promise.promise();
    written.onFailure(outcome::tryFail);
    call.answer()
        .compose(
            answer -> {
              if (!call.isSent() && answer.status() < 300) {
                throw ErrorCode.BAD_GATEWAY.because(
                    "The store answered before it had the whole body.");
              }
              return read(upstream, answer, verified.get());
            })
        .onComplete(outcome::tryComplete, outcome::tryFail);
    return outcome.future().onFailure(failure -> call.reset());
  }

  public String etag() {
    return headers.getOrDefault("ETag", "");
  }
}
