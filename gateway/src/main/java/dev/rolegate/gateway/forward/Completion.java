package dev.rolegate.gateway.forward;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.Loop;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.document.PartList;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import java.util.Collections;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * CompleteMultipartUpload. The store is told only of the checksums that it keeps. What else the
 * client states of the whole object is checked here, against the sizes of the uploaded parts.
 */
record Completion(Passage passage, StoreRequest request) {
  private static final String OBJECT_SIZE = "x-amz-mp-object-size";
  private static final int MAX_PAGES = 100;

  Future<Void> forward(byte[] body) {
    Optional<Checksum> stated = Checksum.statedIn(Headers.of(request.headers().entrySet()));
    return Loop.offload(() -> PartList.parse(body))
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
                              .compose(checked -> Loop.offload(() -> parts.toDocument(kept)))
                              .compose(
                                  document -> {
                                    if (kept.isEmpty()) {
                                      request.headers().remove("x-amz-checksum-type");
                                    }
                                    return passage.write(
                                        request,
                                        () ->
                                            passage.sendDocument(
                                                request, document, new Relay(passage)));
                                  }));
            });
  }

  private Future<Set<ChecksumAlgorithm>> keptOf(Set<ChecksumAlgorithm> named) {
    Map<ChecksumAlgorithm, Future<Boolean>> answers = new EnumMap<>(ChecksumAlgorithm.class);
    named.forEach(algorithm -> answers.put(algorithm, passage.storeKeeps(algorithm)));
    return Future.all(List.copyOf(answers.values()))
        .map(
            all ->
                named.stream()
                    .filter(algorithm -> requireNonNull(answers.get(algorithm)).result())
                    .collect(Collectors.toSet()));
  }

  /**
   * Stores that keep checksums do not all know the size header, so that one is always checked here.
   */
  private Future<Void> checkWhole(PartList parts, Optional<Checksum> unkept) {
    String size = request.headers().remove(OBJECT_SIZE);
    unkept.ifPresent(checksum -> request.headers().remove(checksum.algorithm().header()));
    if (size == null && unkept.isEmpty()) {
      return Future.succeededFuture();
    }
    Map<Integer, Long> sizes = new HashMap<>();
    return listParts("0", sizes, 1)
        .compose(
            open ->
                Loop.offload(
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
   * False if the upload is gone: then nothing can be completed, and the store says whether this is
   * a retry.
   */
  private Future<Boolean> listParts(String after, Map<Integer, Long> sizes, int page) {
    Map<String, String> parameters =
        Map.of(
            "uploadId",
            requireNonNull(request.parameters().get("uploadId")),
            "part-number-marker",
            after);
    Map<String, String> customerKey = new HashMap<>(request.headers());
    customerKey
        .keySet()
        .removeIf(name -> !name.startsWith("x-amz-server-side-encryption-customer-"));
    return passage
        .client()
        .call(new StoreRequest("GET", request.path(), parameters, customerKey))
        .compose(
            reply -> {
              if (reply.status() == 404) {
                return Future.succeededFuture(false);
              }
              if (!reply.succeeded()) {
                throw Relay.forClient(reply.error(), passage.operation(), passage.client().store());
              }
              XmlText.contents(reply.body(), "Part")
                  .forEach(
                      part ->
                          sizes.put(
                              Integer.valueOf(XmlText.first(part, "PartNumber").orElseThrow()),
                              Long.valueOf(XmlText.first(part, "Size").orElseThrow())));
              boolean more =
                  XmlText.first(reply.body(), "IsTruncated").orElse("").equals("true")
                      && page < MAX_PAGES;
              return more
                  ? listParts(Collections.max(sizes.keySet()).toString(), sizes, page + 1)
                  : Future.succeededFuture(true);
            });
  }
}
