package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.copy.ObjectLocation;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.document.DeleteList;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.DefaultHeaders;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.Element;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.time.Duration;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The entries of a batch delete that have conditions. Most stores ignore conditions in a batch, so
 * each is sent as a separate conditional DeleteObject.
 */
final class ConditionalDeletes {
  private static final int AT_ONCE = 8;

  /** An entry's part of the result, and its error if it was not deleted. */
  record Outcome(DeleteList.Entry entry, Element element, @Nullable S3Exception error) {}

  private final UpstreamRequest upstream;
  private final Iterator<DeleteList.Entry> waiting;
  private final Consumer<Outcome> outcomes;

  ConditionalDeletes(
      UpstreamRequest upstream, List<DeleteList.Entry> entries, Consumer<Outcome> outcomes) {
    this.upstream = upstream;
    this.outcomes = outcomes;
    this.waiting = entries.iterator();
  }

  Future<Void> perform() {
    return Future.join(Stream.generate(this::deleteTheRest).limit(AT_ONCE).toList()).mapEmpty();
  }

  private Future<Void> deleteTheRest() {
    Promise<Void> done = Promise.promise();
    deleteNext(done);
    return done.future();
  }

  private void deleteNext(Promise<Void> done) {
    if (!waiting.hasNext() || upstream.exchange().response().isOver()) {
      done.complete();
      return;
    }
    DeleteList.Entry entry = waiting.next();
    // The pause keeps a thousand failures in a row from piling up on the stack.
    EventLoop.sleep(Duration.ZERO)
        .compose(later -> delete(entry))
        .otherwise(
            failure -> {
              S3Exception error =
                  failure instanceof S3Exception known
                      ? known
                      : ErrorCode.SERVICE_UNAVAILABLE.because(
                          "The store or the database did not answer. Please try again.");
              return new Outcome(entry, entry.failure(error), error);
            })
        .onSuccess(
            outcome -> {
              outcomes.accept(outcome);
              deleteNext(done);
            });
  }

  private Future<Outcome> delete(DeleteList.Entry entry) {
    String bucket = upstream.bucketInStore();
    Map<String, String> headers = new HashMap<>(entry.conditions().headers());
    if (upstream.operation().headers().containsKey(DefaultHeaders.BYPASS)) {
      headers.put(DefaultHeaders.BYPASS, "true");
    }
    StoreRequest request =
        new ObjectLocation(upstream.store(), bucket, entry.key(), entry.versionId())
            .request("DELETE", Map.of(), headers);
    return upstream
        .store()
        .conditionalWrites()
        .prepare(OperationType.DELETE_OBJECT, bucket, request)
        .compose(
            write ->
                write.commit(
                    () -> {
                      upstream.checkBucketsStand();
                      return upstream.client().call(request);
                    }))
        .map(
            reply -> {
              if (!reply.succeeded()) {
                throw ResponseRelay.forClient(
                    reply.error(), upstream.operation(), upstream.client().store());
              }
              boolean marker = "true".equals(reply.header("x-amz-delete-marker"));
              return new Outcome(
                  entry, entry.success(marker ? reply.header("x-amz-version-id") : null), null);
            });
  }
}
