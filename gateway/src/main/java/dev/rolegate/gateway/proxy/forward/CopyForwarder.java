package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.copy.ObjectLocation;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.condition.EntityTags;
import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/**
 * Handles CopyObject and UploadPartCopy. The conditions on the source are checked here, and the
 * copy is then made conditional on the ETag that was seen. If the store would ignore that
 * condition, as Ceph RGW 16 does, the bytes are copied through the gateway.
 */
record CopyForwarder(UpstreamRequest upstream, StoreRequest request) {
  /** Makes the copy. The given step asks the store to do it. */
  Future<Void> forward(Supplier<Future<Void>> inTheStore) {
    CopyThroughGateway through = new CopyThroughGateway(upstream, request);
    return bindToTheSource()
        .compose(bound -> bound ? through.isNeededForLocks() : Future.succeededFuture(true))
        .compose(streams -> streams ? through.forward() : inTheStore.get());
  }

  /**
   * Makes the copy conditional on the source's ETag. Returns whether the store can then perform it.
   */
  private Future<Boolean> bindToTheSource() {
    Conditions conditions = Conditions.takeFrom(request.headers(), Conditions.OF_THE_SOURCE);
    boolean oneStore = !CopyThroughGateway.isNeeded(upstream);
    if (conditions.isEmpty()) {
      return Future.succeededFuture(oneStore);
    }
    ObjectLocation source = upstream.source();
    Map<String, String> customerKey = new HashMap<>();
    request
        .headers()
        .forEach(
            (name, value) -> {
              if (name.startsWith(Conditions.OF_THE_SOURCE + "server-side-encryption-customer-")) {
                customerKey.put(name.replace(Conditions.OF_THE_SOURCE, "x-amz-"), value);
              }
            });
    return source
        .store()
        .conditionalWrites()
        .check(source.request("HEAD", Map.of(), customerKey), conditions)
        .map(
            seen ->
                seen.orElseThrow(
                        () -> ErrorCode.NO_SUCH_KEY.because("The specified key does not exist."))
                    .etag())
        .compose(
            etag -> {
              request
                  .headers()
                  .put(Conditions.OF_THE_SOURCE + Conditions.IF_MATCH, EntityTags.quoted(etag));
              return oneStore ? bindInTheStore(etag) : Future.succeededFuture(false);
            });
  }

  private Future<Boolean> bindInTheStore(String etag) {
    return upstream
        .store()
        .conditionalWrites()
        .sourceCondition(upstream.operation().type(), upstream.bucketInStore(), etag)
        .map(
            header -> {
              request.headers().putAll(header);
              return !header.isEmpty();
            });
  }
}
