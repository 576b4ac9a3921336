package dev.rolegate.gateway.s3port;

import dev.rolegate.gateway.authorize.Allowed;
import dev.rolegate.gateway.authorize.Authorizer;
import dev.rolegate.gateway.bucket.BucketActs;
import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.exchange.Exchange;
import dev.rolegate.gateway.forward.Relay;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.store.Store;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.s3.document.SettingsDocuments;
import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import java.util.Optional;

/** CreateBucket and DeleteBucket, which change the access model as well as the store. */
record BucketOperations(Buckets buckets, WorkerExecutor workers, Store store) {
  Future<Void> create(Exchange exchange, Allowed allowed, byte[] body) {
    String name = allowed.operation().bucket();
    boolean objectLock =
        "true"
            .equalsIgnoreCase(
                allowed.operation().headers().get("x-amz-bucket-object-lock-enabled"));
    return run(
            allowed,
            () -> {
              SettingsDocuments.checkNewBucket(body);
              buckets.changeCreating(
                  allowed.caller(),
                  objectLock,
                  (draft, actor) -> {
                    // Decided again in turn, since another request may have taken the name.
                    Authorizer.authorizeCreation(name, actor.caller(), actor.decider());
                    return BucketActs.add(draft, actor, name, Optional.empty());
                  });
            })
        .compose(
            created -> {
              exchange.response().putHeader("Location", "/" + name);
              return exchange.answer(200);
            });
  }

  Future<Void> delete(Exchange exchange, Allowed allowed) {
    return run(allowed, () -> buckets.removeEmpty(allowed.bucket()))
        .compose(deleted -> exchange.answer(204));
  }

  private Future<Boolean> run(Allowed allowed, Runnable change) {
    return workers.executeBlocking(
        () -> {
          try {
            change.run();
            return true;
          } catch (StoreFailure failure) {
            throw Relay.forClient(
                failure.stated().orElseThrow(() -> failure), allowed.operation(), store);
          } catch (Problem problem) {
            throw switch (problem.type()) {
              case CONFLICT -> ErrorCode.BUCKET_ALREADY_EXISTS.because(problem.getMessage());
              case UNAUTHENTICATED, FORBIDDEN ->
                  ErrorCode.ACCESS_DENIED.because(problem.getMessage());
              default -> problem;
            };
          }
        },
        false);
  }
}
