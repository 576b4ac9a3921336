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

  /** Only a store that knows the subresource can say that it is not set, or give its document. */
  private static final Pattern NOT_SET =
      Pattern.compile("NoSuch\\w*(TagSet|Configuration)\\w*|\\w*ConfigurationNotFound\\w*");

  private static final Pattern DOCUMENT =
      Pattern.compile(
          "<\\w*(Tagging|Configuration|Retention|LegalHold|Attributes|Versions)\\w*[\\s/>]");
  private static final Pattern IN_USE = Pattern.compile("<(Tag|Rule)[\\s>]|>Enabled<");

  /** What a read of a subresource shows. */
  public enum Usage {
    /** The store ignores the subresource, or says that it does not support it. */
    LACKING,
    UNUSED,
    USED,
    /** The response was an unrelated error. */
    UNKNOWN;

    public boolean isAbsent() {
      return this == LACKING || this == UNUSED;
    }
  }

  private record Verdict(Usage usage, S3Exception objection) {}

  private final Map<String, Boolean> known = new ConcurrentHashMap<>();

  /** Whether some stores lack the operation, so that {@link #objection} must be called first. */
  public static boolean isOptional(OperationType type) {
    return OPTIONAL.contains(type.subresource());
  }

  /**
   * The store's error, if the operation must not be sent. It is a 501 if the store lacks the
   * subresource.
   */
  public Future<Optional<S3Exception>> objection(
      Operation operation, String path, StoreClient client) {
    String subresource = operation.type().subresource();
    if (isKnown(subresource, path)) {
      return Future.succeededFuture(Optional.empty());
    }
    return read(subresource, path, operation.parameters(), operation.headers(), client)
        .map(
            found ->
                found.usage() == Usage.LACKING || found.usage() == Usage.UNKNOWN
                    ? Optional.of(found.objection())
                    : Optional.empty());
  }

  /** Whether the bucket or the object at that encoded path uses the subresource now. */
  public Future<Usage> usage(
      String subresource, String path, Map<String, String> parameters, StoreClient client) {
    return read(subresource, path, parameters, Map.of(), client).map(Verdict::usage);
  }

  public Future<Boolean> lacksVersions(String bucket, StoreClient client) {
    return isKnown("versions", "/" + bucket)
        ? Future.succeededFuture(false)
        : usage("versions", "/" + bucket, Map.of(), client).map(usage -> usage == Usage.LACKING);
  }

  private boolean isKnown(String subresource, String path) {
    return known.getOrDefault(nameOf(subresource, path), false);
  }

  /** The prefix and the range keep the response small if the store ignores the subresource. */
  private Future<Verdict> read(
      String subresource,
      String path,
      Map<String, String> parameters,
      Map<String, String> headers,
      StoreClient client) {
    String name = nameOf(subresource, path);
    if (!known.getOrDefault(name, true)) {
      return Future.succeededFuture(lacking(name));
    }
    StoreRequest probe = new StoreRequest("GET", path, parameters, headers);
    probe.parameters().keySet().retainAll(Set.of("versionId"));
    probe.parameters().put(subresource, "");
    probe
        .headers()
        .keySet()
        .removeIf(
            header -> !header.contains("-customer-") && !header.equals("x-amz-object-attributes"));
    if (isObject(path)) {
      probe.headers().put("range", "bytes=0-0");
    } else {
      probe.parameters().put("prefix", ChecksumSupport.PROBE_PREFIX);
    }
    if (subresource.equals("versions")) {
      probe.parameters().put("max-keys", "1");
    }
    return client.call(probe).map(reply -> judge(name, reply));
  }

  /**
   * Only what is certain is remembered. A 501 can be about one bucket, or another part of the
   * request.
   */
  private Verdict judge(String name, StoreReply reply) {
    boolean hasEtag = reply.header("etag") != null;
    if (reply.status() == 416
        || reply.status() == 206
        || (reply.succeeded()
            && (reply.body().contains("<ListBucketResult")
                || (hasEtag && reply.body().length() <= 1)))) {
      known.put(name, false);
      return lacking(name);
    }
    S3Exception error = reply.error();
    // A 200 with an ETag is the object itself, from a store that ignores the range too, unless it
    // is a proxy's HTML page.
    if (reply.status() == 501
        || (reply.succeeded() && hasEtag && !reply.body().contains("<html"))) {
      return lacking(name);
    } else if (reply.status() / 100 == 4 && NOT_SET.matcher(error.code()).matches()) {
      known.put(name, true);
      return new Verdict(Usage.UNUSED, error);
    } else if (!reply.succeeded()) {
      return new Verdict(Usage.UNKNOWN, error);
    } else if (reply.body().isBlank()) {
      return new Verdict(Usage.UNUSED, error);
    } else if (!hasEtag && DOCUMENT.matcher(reply.body()).find()) {
      known.put(name, true);
      return new Verdict(IN_USE.matcher(reply.body()).find() ? Usage.USED : Usage.UNUSED, error);
    }
    return new Verdict(
        Usage.UNKNOWN,
        ErrorCode.BAD_GATEWAY.because("The store's response is not a valid S3 response."));
  }

  private static Verdict lacking(String name) {
    return new Verdict(
        Usage.LACKING,
        ErrorCode.NOT_IMPLEMENTED.because("The store does not support " + name + "."));
  }

  private static String nameOf(String subresource, String path) {
    return (isObject(path) ? "object " : "bucket ") + subresource;
  }

  private static boolean isObject(String path) {
    return path.indexOf('/', 1) > 0;
  }
}
