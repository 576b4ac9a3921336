package dev.rolegate.gateway.store.copy;

import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.operation.OperationType;
import io.vertx.core.Future;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A request that changes an object or adds a part. The conditions in its headers hold on any store.
 *
 * @param algorithm the checksum that its body must carry, which the store is known to keep
 * @param beforeCommit receives the body's MD5 in hex, and must succeed before the write commits
 * @param finalCheck may look the object up; runs as late as the store allows, and must succeed
 */
public record StoreWrite(
    ObjectLocation to,
    OperationType type,
    StoreRequest request,
    @Nullable ChecksumAlgorithm algorithm,
    Function<String, Future<Void>> beforeCommit,
    Supplier<Future<Void>> finalCheck) {
  public StoreWrite(
      ObjectLocation to,
      OperationType type,
      StoreRequest request,
      @Nullable ChecksumAlgorithm algorithm) {
    this(to, type, request, algorithm, md5 -> Future.succeededFuture(), Future::succeededFuture);
  }

  StoreWrite withoutFinalCheck() {
    return new StoreWrite(to, type, request, algorithm, beforeCommit, Future::succeededFuture);
  }
}
