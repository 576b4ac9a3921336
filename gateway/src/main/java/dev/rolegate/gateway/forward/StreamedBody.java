package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.TrailerFraming;
import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Streams one body to the store, no faster than the store reads. The piece that completes the
 * declared length is held back until every check has passed. On any failure the store's connection
 * is reset, so it sees a body cut short and keeps the old object.
 */
final class StreamedBody {
  private final Passage passage;
  private final ClientBody body;
  private final HttpClientRequest upstream;
  private final @Nullable TrailerFraming framing;
  private Optional<Checksum> verified = Optional.empty();
  private Buffer last = Buffer.buffer();
  private boolean sent;

  StreamedBody(
      Passage passage,
      ClientBody body,
      HttpClientRequest upstream,
      @Nullable TrailerFraming framing) {
    this.passage = passage;
    this.body = body;
    this.upstream = upstream;
    this.framing = framing;
  }

  Future<Receipt> forward() {
    Promise<Receipt> outcome = Promise.promise();
    upstream.response().compose(this::onAnswer).onComplete(outcome::tryComplete, outcome::tryFail);
    body.stream(this::onContent)
        .map(this::finish)
        .onFailure(
            failure -> {
              if (!(failure instanceof AnsweredEarly)) {
                outcome.tryFail(failure);
              }
            });
    return outcome
        .future()
        .onFailure(
            failure -> {
              passage.exchange().stopReading(failure);
              if (!sent) {
                upstream.reset();
              }
            });
  }

  private void onContent(Buffer piece) {
    if (body.received() == passage.operation().payload().length()) {
      last = piece;
    } else {
      write(piece);
      passage.exchange().holdBackFor(upstream);
    }
  }

  private boolean finish(Optional<Checksum> checksum) {
    passage.checkBucketsStand();
    verified = checksum;
    write(last);
    sent = true;
    upstream.end(Buffer.buffer(framing == null ? "" : framing.end(checksum.orElseThrow())));
    return sent;
  }

  private void write(Buffer piece) {
    if (framing == null) {
      upstream.write(piece);
      return;
    }
    for (int at = 0; at < piece.length(); ) {
      String chunkHeader = framing.before();
      if (!chunkHeader.isEmpty()) {
        upstream.write(chunkHeader);
      }
      int taken = framing.take(piece.length() - at);
      upstream.write(piece.slice(at, at + taken));
      at += taken;
    }
  }

  /** A store may refuse before it has the body. It cannot have succeeded by then. */
  private Future<Receipt> onAnswer(HttpClientResponse answer) {
    if (!sent) {
      passage.exchange().stopReading(new AnsweredEarly());
      if (answer.statusCode() < 300) {
        throw ErrorCode.BAD_GATEWAY.because("The store answered before it had the whole body.");
      }
    }
    return Receipt.read(passage, answer, verified);
  }

  /** Stops the body so that the store's own error can be the outcome. */
  private static final class AnsweredEarly extends RuntimeException {
    AnsweredEarly() {
      super(null, null, false, false);
    }
  }
}
