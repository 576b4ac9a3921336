package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.config.ChecksumMode;
import dev.rolegate.s3.body.BodyMode;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.body.TrailerFraming;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Learns, once for each algorithm, whether the store keeps checksums sent as trailers. It uploads
 * one aws-chunked part and aborts the upload, which leaves no trace. Shared by all event loops.
 */
public final class ChecksumSupport {
  static final String PROBE_PREFIX = ".rolegate-probe-";

  private static final Logger LOG = LoggerFactory.getLogger(ChecksumSupport.class);
  private static final byte[] CONTENT = "rolegate".getBytes(US_ASCII);

  /** Errors that have nothing to do with checksums. */
  private static final Pattern UNRELATED =
      Pattern.compile(".*(Token|Quota|Timeout|KMS|Skewed|AccessKey).*");

  private static final Pattern ABOUT_CHECKSUMS =
      Pattern.compile("(?i)checksum|trailer|sha-?256|chunk|streaming");

  /** The result of one probe upload. */
  private enum Trial {
    KEPT,
    NOT_KEPT,
    /** Refused, and the error does not say why. */
    REFUSED,
    /** The probe hit an unrelated error, which the client's request will hit too. */
    INCONCLUSIVE
  }

  private final String store;
  private final ChecksumMode mode;
  private final Map<ChecksumAlgorithm, Boolean> known = new ConcurrentHashMap<>();

  ChecksumSupport(String store, ChecksumMode mode) {
    this.store = store;
    this.mode = mode;
  }

  ChecksumMode mode() {
    return mode;
  }

  /**
   * Whether the store keeps the checksum. Requests that ask before the first answer each probe for
   * themselves, so none depends on another's bucket or event loop.
   *
   * @param bucket the bucket that the client's request is about to write to
   */
  public Future<Boolean> keeps(ChecksumAlgorithm algorithm, String bucket, StoreClient client) {
    Boolean answer =
        mode == ChecksumMode.AUTO ? known.get(algorithm) : Boolean.valueOf(mode == ChecksumMode.ON);
    if (answer != null) {
      return Future.succeededFuture(answer);
    }
    return trial(algorithm, bucket, client)
        .compose(
            first ->
                first == Trial.REFUSED
                    ? confirm(algorithm, bucket, client)
                    : Future.succeededFuture(first))
        .map(trial -> trial != Trial.INCONCLUSIVE && remember(algorithm, trial == Trial.KEPT));
  }

  /** Whether a probe for the algorithm has had a conclusive result. */
  boolean isKnown(ChecksumAlgorithm algorithm) {
    return known.containsKey(algorithm);
  }

  /** Whether the store may be sent any checksum. */
  boolean isAllowed() {
    return mode != ChecksumMode.OFF;
  }

  /** Blames the checksum only if a plain upload works and the refusal then repeats. */
  private Future<Trial> confirm(ChecksumAlgorithm algorithm, String bucket, StoreClient client) {
    return trial(null, bucket, client)
        .compose(
            plain ->
                plain == Trial.KEPT
                    ? trial(algorithm, bucket, client)
                    : Future.succeededFuture(Trial.INCONCLUSIVE));
  }

  /** Runs one probe upload. Without an algorithm, success counts as {@code KEPT}. */
  private Future<Trial> trial(
      @Nullable ChecksumAlgorithm algorithm, String bucket, StoreClient client) {
    String path =
        "/"
            + bucket
            + "/"
            + PROBE_PREFIX
            + Long.toHexString(ThreadLocalRandom.current().nextLong());
    StoreRequest create =
        new StoreRequest(
            "POST",
            path,
            Map.of("uploads", ""),
            algorithm == null ? Map.of() : Map.of("x-amz-checksum-algorithm", algorithm.name()));
    return client
        .call(create)
        .compose(
            created -> {
              Optional<String> uploadId = XmlText.first(created.body(), "UploadId");
              if (!created.succeeded() || uploadId.isEmpty()) {
                // A 403 here is about the key's permissions, since the request has no framing yet.
                return Future.succeededFuture(
                    created.status() == 403 ? Trial.INCONCLUSIVE : refusal(created));
              }
              return uploadPart(algorithm, path, uploadId.get(), client)
                  .map(
                      part ->
                          !part.succeeded()
                              ? refusal(part)
                              : algorithm == null || wasUnderstood(algorithm, created, part)
                                  ? Trial.KEPT
                                  : Trial.NOT_KEPT)
                  .eventually(
                      () ->
                          client.call(
                              new StoreRequest(
                                  "DELETE", path, Map.of("uploadId", uploadId.get()), Map.of())));
            });
  }

  private static Future<StoreReply> uploadPart(
      @Nullable ChecksumAlgorithm algorithm, String path, String uploadId, StoreClient client) {
    StoreRequest part =
        new StoreRequest("PUT", path, Map.of("uploadId", uploadId, "partNumber", "1"), Map.of());
    if (algorithm == null) {
      part.headers()
          .put(
              "content-md5",
              Base64.getEncoder().encodeToString(Digests.named("MD5").digest(CONTENT)));
      return client.call(part, Digests.sha256Hex(CONTENT), CONTENT);
    }
    TrailerFraming framing = new TrailerFraming(algorithm, CONTENT.length);
    framing.announceIn(part.headers());
    String body =
        framing.before()
            + new String(CONTENT, 0, framing.take(CONTENT.length), US_ASCII)
            + framing.end(algorithm.of(CONTENT));
    return client.call(
        part, BodyMode.UNSIGNED_CHUNKS_WITH_TRAILER.token(), body.getBytes(US_ASCII));
  }

  /**
   * Some stores do not echo the trailer's checksum. For those, CreateMultipartUpload shows that
   * they know the algorithm, and the part's ETag that they decoded the chunks.
   */
  private static boolean wasUnderstood(
      ChecksumAlgorithm algorithm, StoreReply created, StoreReply part) {
    String etag = "\"" + HexFormat.of().formatHex(Digests.named("MD5").digest(CONTENT)) + "\"";
    return algorithm.of(CONTENT).value().equals(part.header(algorithm.header()))
        || (created.header("x-amz-checksum-algorithm") != null && etag.equals(part.header("etag")));
  }

  /** Classifies an error. Only one about checksums may be cached. */
  private Trial refusal(StoreReply reply) {
    if (reply.status() >= 500 && reply.status() != 501) {
      LOG.warn(
          "The store {} answered {} to the checksum probe; if this continues, set"
              + " --backend-checksums",
          store,
          reply.status());
      throw ErrorCode.SERVICE_UNAVAILABLE.because("The store is failing. Please try again.");
    }
    S3Exception error = reply.error();
    if (!Set.of(400, 403, 411, 501).contains(reply.status())
        || UNRELATED.matcher(error.code()).matches()) {
      return Trial.INCONCLUSIVE;
    }
    return ABOUT_CHECKSUMS.matcher(error.code() + " " + error.getMessage()).find()
        ? Trial.NOT_KEPT
        : Trial.REFUSED;
  }

  private boolean remember(ChecksumAlgorithm algorithm, boolean keeps) {
    Boolean earlier = known.putIfAbsent(algorithm, keeps);
    if (earlier == null) {
      LOG.info(
          keeps
              ? "The store {} keeps {} checksums"
              : "The store {} does not keep {} checksums: only the gateway verifies them",
          store,
          algorithm);
    }
    return requireNonNullElse(earlier, keeps);
  }
}
