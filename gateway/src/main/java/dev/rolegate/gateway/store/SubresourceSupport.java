package dev.rolegate.gateway.store;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.Operation;
import dev.rolegate.s3.operation.OperationType;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/**
 * Learns whether the store knows a subresource before the first request uses it. Some stores ignore
 * one that they do not know: they would answer {@code GET /b?encryption} with a listing that the
 * caller may not see, and take {@code PUT /b/k?retention} for an overwrite. Shared by all event
 * loops.
 */
public final class SubresourceSupport {
  private static final Set<String> OPTIONAL =
      Set.of(
          "attributes",
          "encryption",
          "legal-hold",
          "lifecycle",
          "object-lock",
          "retention",
          "tagging",
          "versioning",
          "versions");

  /** Only a store that knows the subresource can say that it is not set. */
  private static final Pattern NOT_SET = Pattern.compile(".*(TagSet|Configuration).*");

  private final Map<String, Boolean> known = new ConcurrentHashMap<>();

  /** Whether {@link #objection} must be asked first. */
  public static boolean isOptional(OperationType type) {
    return OPTIONAL.contains(type.subresource());
  }

  /**
   * The store's error, if the operation must not be sent. It finds out by reading the subresource.
   */
  public Future<Optional<S3Exception>> objection(
      Operation operation, String path, StoreClient client) {
    String subresource = operation.type().subresource();

    String name = (operation.key().isEmpty() ? "bucket " : "object ") + subresource;
    Boolean answer = known.get(name);
    if (answer != null) {
      return Future.succeededFuture(objectionIf(!answer, name));
    }
    return client
        .call(probe(operation, path, subresource))
        .map(
            reply -> {
              boolean ignored =
                  reply.status() == 416
                      || (reply.succeeded()
                          && (reply.header("etag") != null
                              || reply.body().contains("<ListBucketResult")));
              if (!ignored
                  && !reply.succeeded()
                  && !NOT_SET.matcher(reply.error().code()).matches()) {
                return Optional.of(reply.error());
              }
              known.put(name, !ignored);
              return objectionIf(ignored, name);
            });
  }

  /** The prefix and the range keep the answer small, should the store ignore the subresource. */
  private static StoreRequest probe(Operation operation, String path, String subresource) {
    StoreRequest probe = new StoreRequest("GET", path, operation.parameters(), operation.headers());
    probe.parameters().keySet().retainAll(Set.of(subresource, "versionId"));
    probe
        .headers()
        .keySet()
        .removeIf(name -> !name.contains("-customer-") && !name.equals("x-amz-object-attributes"));
    if (operation.key().isEmpty()) {
      probe.parameters().put("prefix", ChecksumSupport.PROBE_PREFIX);
    } else {
      probe.headers().put("range", "bytes=0-0");
    }
    return probe;
  }

  private static Optional<S3Exception> objectionIf(boolean unknown, String name) {
    return unknown
        ? Optional.of(ErrorCode.NOT_IMPLEMENTED.because("The store does not support " + name + "."))
        : Optional.empty();
  }
}
