package dev.rolegate.gateway.proxy.forward;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.document.PartList;
import dev.rolegate.s3.http.Headers;
import io.vertx.core.Future;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Handles CompleteMultipartUpload. The store is sent only the checksums that it keeps. The client's
 * other claims about the whole object are checked here, using the sizes of the uploaded parts.
 */
record CompletionForwarder(UpstreamRequest upstream, StoreRequest request) {
  private static final String OBJECT_SIZE = "x-amz-mp-object-size";

  Future<Void> forward(byte[] body) {
    Optional<Checksum> stated = Checksum.statedIn(Headers.of(request.headers().entrySet()));
    return EventLoop.offload(() -> PartList.parse(body))
        .compose(this::withStoredChecksums)
        .compose(
            parts -> {
              Set<ChecksumAlgorithm> named = parts.algorithms();
              stated.ifPresent(checksum -> named.add(checksum.algorithm()));
              return keptOf(named)
                  .compose(
                      kept ->
                          checkWhole(
                                  parts,
                                  stated.filter(checksum -> !kept.contains(checksum.algorithm())))
                              .compose(checked -> EventLoop.offload(() -> parts.toDocument(kept)))
                              .compose(
                                  document -> {
                                    if (kept.isEmpty()) {
                                      request.headers().remove("x-amz-checksum-type");
                                    }
                                    return upstream.write(
                                        request,
                                        () ->
                                            upstream.sendDocument(
                                                request, document, new ResponseRelay(upstream)));
                                  }));
            });
  }

  private Future<Set<ChecksumAlgorithm>> keptOf(Set<ChecksumAlgorithm> named) {
    Map<ChecksumAlgorithm, Future<Boolean>> answers = new EnumMap<>(ChecksumAlgorithm.class);
    named.forEach(algorithm -> answers.put(algorithm, upstream.storeKeeps(algorithm)));
    return Future.all(List.copyOf(answers.values()))
        .map(
            all ->
                named.stream()
                    .filter(algorithm -> requireNonNull(answers.get(algorithm)).result())
                    .collect(Collectors.toSet()));
  }

  /**
   * Checks the size and checksum of the whole object. The size is always checked here, because some
   * stores that keep checksums ignore that header.
   */
  private Future<Void> checkWhole(PartList parts, Optional<Checksum> unkept) {
    String size = request.headers().remove(OBJECT_SIZE);
    unkept.ifPresent(checksum -> request.headers().remove(checksum.algorithm().header()));
    if (size == null && unkept.isEmpty()) {
      return Future.succeededFuture();
    }
    UploadedParts uploaded = new UploadedParts(upstream, request, null);
    Map<Integer, Long> sizes = uploaded.sizes;
    return uploaded
        .read()
        .compose(
            open ->
                EventLoop.offload(
                    () -> {
                      if (open && size != null) {
                        parts.checkSize(Long.parseLong(size), sizes);
                      }
                      unkept
                          .filter(checksum -> open)
                          .ifPresent(checksum -> parts.checkChecksum(checksum, sizes));
                      return null;
                    }));
  }

  /**
   * Adds the parts' checksums from the store. An upload that was created with an algorithm must
   * list one for each part, and a client that sent its parts without one does not know them.
   */
  private Future<PartList> withStoredChecksums(PartList parts) {
    if (!parts.algorithms().isEmpty()) {
      return Future.succeededFuture(parts);
    }
    return upstream
        .store()
        .checksumNeeds()
        .algorithmOf(request)
        .compose(
            algorithm -> {
              if (algorithm.isEmpty()) {
                return Future.succeededFuture(parts);
              }
              UploadedParts uploaded = new UploadedParts(upstream, request, algorithm.get());
              return uploaded
                  .read()
                  .compose(
                      open ->
                          EventLoop.offload(
                              () -> parts.withChecksums(algorithm.get(), uploaded.checksums)));
            });
  }
}
