package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.config.ChecksumMode;
import dev.rolegate.s3.body.BodyMode;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.body.TrailerFraming;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Learns, once for each algorithm, whether the store keeps checksums sent as trailers. It uploads
 * one framed part and aborts the upload, which leaves no trace. Shared by all event loops.
 */
public final class ChecksumSupport {
  static final String PROBE_PREFIX = ".rolegate-probe-";

  private static final Logger LOG = LoggerFactory.getLogger(ChecksumSupport.class);
  private static final byte[] CONTENT = "rolegate".getBytes(US_ASCII);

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
   * @param bucket one that the asking request is about to write to
   */
  public Future<Boolean> keeps(ChecksumAlgorithm algorithm, String bucket, StoreClient client) {
    Boolean answer =
        mode == ChecksumMode.AUTO ? known.get(algorithm) : Boolean.valueOf(mode == ChecksumMode.ON);
    if (answer != null) {
      return Future.succeededFuture(answer);
    }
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
            Map.of("x-amz-checksum-algorithm", algorithm.name()));
    return client
        .call(create)
        .compose(
            created -> {
              Optional<String> uploadId = XmlText.first(created.body(), "UploadId");
              if (!created.succeeded() || uploadId.isEmpty()) {
                // A refusal for another cause says nothing of checksums; the request itself will
                // meet it.
                int status = conclusive(created).status();
                return Future.succeededFuture(
                    (status == 400 || status == 501) && remember(algorithm, false));
              }
              return uploadPart(algorithm, path, uploadId.get(), client)
                  .map(
                      part ->
                          remember(algorithm, wasUnderstood(algorithm, created, conclusive(part))))
                  .eventually(
                      () ->
                          client.call(
                              new StoreRequest(
                                  "DELETE", path, Map.of("uploadId", uploadId.get()), Map.of())));
            });
  }

  private static Future<StoreReply> uploadPart(
      ChecksumAlgorithm algorithm, String path, String uploadId, StoreClient client) {
    StoreRequest part =
        new StoreRequest("PUT", path, Map.of("uploadId", uploadId, "partNumber", "1"), Map.of());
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
   * Some stores echo no trailer. Those show that they know checksums at Create, and framing by the
   * ETag.
   */
  private static boolean wasUnderstood(
      ChecksumAlgorithm algorithm, StoreReply created, StoreReply part) {
    String etag = "\"" + HexFormat.of().formatHex(Digests.named("MD5").digest(CONTENT)) + "\"";
    return algorithm.of(CONTENT).value().equals(part.header(algorithm.header()))
        || (created.header("x-amz-checksum-algorithm") != null && etag.equals(part.header("etag")));
  }

  /** A passing fault must not be remembered as an answer. */
  private StoreReply conclusive(StoreReply reply) {
    if (reply.status() >= 500 && reply.status() != 501) {
      LOG.warn(
          "The store {} answered {} when tried for checksums; if that lasts, set"
              + " --backend-checksums",
          store,
          reply.status());
      throw ErrorCode.SERVICE_UNAVAILABLE.because("The store is failing. Please try again.");
    }
    return reply;
  }

  private boolean remember(ChecksumAlgorithm algorithm, boolean keeps) {
    Boolean earlier = known.putIfAbsent(algorithm, keeps);
    if (earlier == null) {
      LOG.info(
          keeps
              ? "The store {} keeps {} checksums"
              : "The store {} does not keep {} checksums: they are verified here only",
          store,
          algorithm);
    }
    return requireNonNullElse(earlier, keeps);
  }
}
