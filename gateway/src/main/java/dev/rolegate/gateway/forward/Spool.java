package dev.rolegate.gateway.forward;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.exchange.ClientBody;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.file.AsyncFile;
import io.vertx.core.file.OpenOptions;
import io.vertx.core.http.HttpClientRequest;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A file that holds one body of unknown length. It has no name once open, so a crash leaves
 * nothing.
 */
final class Spool {
  private static final Logger LOG = LoggerFactory.getLogger(Spool.class);

  private final AsyncFile file;
  private final Budget.Share share;
  private final Promise<Void> written = Promise.promise();

  /** The writes under way, and one more until the body ends. */
  private int pending = 1;

  private Spool(AsyncFile file, Budget.Share share) {
    this.file = file.setReadBufferSize(StoreClient.CHUNK_BYTES);
    this.share = share;
  }

  static Future<Spool> open(Shared shared) {
    String path = shared.spoolFolder().resolve(UUID.randomUUID().toString()).toString();
    return requireNonNull(Vertx.currentContext())
        .owner()
        .fileSystem()
        .open(path, new OpenOptions().setCreateNew(true).setDeleteOnClose(true))
        .recover(failure -> Future.failedFuture(unusable(failure)))
        .map(file -> new Spool(file, shared.spoolBudget().share()));
  }

  /** Succeeds once the body is proven and all of it is in the file. */
  Future<Optional<Checksum>> fill(Exchange exchange, ClientBody body) {
    written.future().onFailure(exchange::stopReading);
    return body.stream(
            piece -> {
              if (!share.grow(piece.length())) {
                throw ErrorCode.SLOW_DOWN.because(
                    "Too many bodies without a length are in progress: send Content-Length, or try"
                        + " again.");
              }
              pending++;
              file.write(piece)
                  .onComplete(done -> onWritten(), failure -> written.tryFail(unusable(failure)));
              exchange.holdBackFor(file);
            })
        .compose(
            checksum -> {
              onWritten();
              return written.future().map(checksum);
            });
  }

  /**
   * Sends the file as the request's body, unless the check throws. A failure resets the request.
   */
  void pourInto(HttpClientRequest upstream, Runnable check) {
    Future.succeededFuture()
        .compose(
            start -> {
              check.run();
              return file.pipe().endOnFailure(false).to(upstream);
            })
        .onFailure(failure -> upstream.reset(0, failure));
  }

  Future<Void> close() {
    share.release();
    return file.close();
  }

  private void onWritten() {
    if (--pending == 0) {
      written.tryComplete();
    }
  }

  private static S3Exception unusable(Throwable failure) {
    LOG.error("Cannot spool a body in the data folder: {}", Causes.of(failure));
    return ErrorCode.SERVICE_UNAVAILABLE.because(
        "The gateway cannot hold a body without a length now: send Content-Length.");
  }
}
