package dev.rolegate.gateway.admin;

import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.TextFiles;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import java.util.function.Function;

/** Reads the bodies of admin calls, within a limit for each and one for all together. */
final class AdminBodyReader {
  private final ByteBudget budget = new ByteBudget(2L * TextFiles.MAX_BYTES, 64 * 1024);

  /** Reads a paused request's body, and counts it against the budget until the step ends. */
  <T> Future<T> read(HttpServerRequest request, Function<byte[], Future<T>> step) {
    ByteBudget.Share share = budget.share();
    Promise<Buffer> whole = Promise.promise();
    Buffer body = Buffer.buffer();
    if (request.response().closed()) {
      return Future.failedFuture(Problem.invalid("the body is cut short"));
    }
    request.handler(
        chunk -> {
          if (whole.future().isComplete()) {
            return;
          }
          if (body.length() + chunk.length() > TextFiles.MAX_BYTES) {
            whole.tryFail(
                new Problem(
                    Problem.Type.TOO_LARGE,
                    "a request body may have at most " + (TextFiles.MAX_BYTES >> 20) + " MiB"));
          } else if (share.grow(chunk.length())) {
            body.appendBuffer(chunk);
          } else {
            whole.tryFail(Problem.unavailable("too many large calls are in progress: try again"));
          }
        });
    request.exceptionHandler(failure -> whole.tryFail(Problem.invalid("the body is cut short")));
    if (request.headers().contains("expect", "100-continue", true)) {
      request.response().writeContinue();
    }
    request.endHandler(end -> whole.tryComplete(body)).resume();
    return whole
        .future()
        .compose(read -> step.apply(read.getBytes()))
        .onComplete(done -> share.release());
  }
}
