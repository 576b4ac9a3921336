package dev.rolegate.gateway.store.copy;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.s3.http.PercentCoding;
import io.vertx.core.Future;
import java.util.Map;

/**
 * Ceph RGW 16 gives a copy the legal hold and the retention of its source, in place of those that
 * the request or the destination's bucket names. An upload gets the right ones on every store.
 */
public record LockInheritance(StreamingCopier copier) {
  /**
   * Whether the store's own CopyObject may get the locks wrong. It asks about the buckets, since an
   * object can be locked at any moment.
   */
  public Future<Boolean> mayGoWrong(ObjectLocation source, ObjectLocation destination) {
    if (source.store().copiesLocksAsS3Does()) {
      return Future.succeededFuture(false);
    }
    return isAtRisk(source)
        .compose(
            risk ->
                risk || source.bucket().equals(destination.bucket())
                    ? Future.succeededFuture(risk)
                    : isAtRisk(destination));
  }

  private Future<Boolean> isAtRisk(ObjectLocation object) {
    StoreRequest request =
        new StoreRequest(
            "GET",
            PercentCoding.encodePath("/" + object.bucket()),
            // The prefix keeps the response small if the store ignores the subresource.
            Map.of("object-lock", "", "prefix", StoreObjects.PROBE_PREFIX),
            Map.of());
    return copier
        .send(object.store(), request)
        .compose(StoreReply::read)
        .map(
            reply -> {
              if (isAmazonOrMinio(reply)) {
                object.store().noteCopiesLocksAsS3Does();
                return false;
              }
              return mayHaveLocks(reply);
            })
        .recover(failure -> StreamingCopier.attributeTo(object.store(), failure));
  }

  private static boolean isAmazonOrMinio(StoreReply reply) {
    return requireNonNullElse(reply.header("server"), "").matches("AmazonS3|MinIO.*");
  }

  /** An inconclusive response counts as yes. */
  private static boolean mayHaveLocks(StoreReply reply) {
    return switch (reply.status()) {
      case 200 -> reply.body().contains("ObjectLockEnabled>Enabled<");
      case 400, 404, 405, 501 -> false;
      default -> true;
    };
  }
}
