package dev.rolegate.gateway.proxy.forward;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.copy.StoreRefusalException;
import dev.rolegate.gateway.store.copy.StreamingCopier;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the checksum that a copy through the gateway must send, if its store keeps that one. */
record CopyChecksum(UpstreamRequest upstream, StreamingCopier copier) {
  /**
   * Returns the algorithm, and removes the client's choice from the request, because an upload uses
   * a different header for it.
   */
  Future<Optional<ChecksumAlgorithm>> algorithmFor(StoreRequest request) {
    request.headers().remove("x-amz-checksum-type");
    Optional<String> chosen =
        Optional.ofNullable(request.headers().remove("x-amz-checksum-algorithm"));
    Future<Optional<String>> named =
        upstream.operation().type() == OperationType.UPLOAD_PART_COPY
            ? ofTheUpload(request)
            : Future.succeededFuture(chosen);
    return named.compose(
        name -> {
          Optional<ChecksumAlgorithm> algorithm =
              Stream.of(ChecksumAlgorithm.values())
                  .filter(each -> each.name().equals(name.orElse("")))
                  .findFirst();
          return algorithm.isEmpty()
              ? Future.succeededFuture(algorithm)
              : upstream.storeKeeps(algorithm.get()).map(keeps -> algorithm.filter(any -> keeps));
        });
  }

  /** The algorithm of the part's upload. Each part must use it, and only the store knows it. */
  private Future<Optional<String>> ofTheUpload(StoreRequest part) {
    Map<String, String> customerKey = new HashMap<>(part.headers());
    customerKey
        .keySet()
        .removeIf(name -> !name.startsWith("x-amz-server-side-encryption-customer-"));
    Map<String, String> query =
        Map.of("uploadId", requireNonNull(part.parameters().get("uploadId")), "max-parts", "1");
    return copier
        .call(upstream.store(), new StoreRequest("GET", part.path(), query, customerKey))
        .map(reply -> XmlText.first(reply.body(), "ChecksumAlgorithm"))
        // Any other error is reported when the part itself is sent.
        .recover(
            failure ->
                failure instanceof StoreRefusalException || upstream.client().store().embedded()
                    ? Future.succeededFuture(Optional.empty())
                    : Future.failedFuture(failure));
  }
}
