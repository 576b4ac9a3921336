package dev.rolegate.gateway.store.copy;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.condition.EntityTags;
import dev.rolegate.s3.error.ErrorCode;
import io.vertx.core.Future;
import java.util.Locale;
import java.util.Map;

/**
 * Reads an object's bytes as they are stored. Google Cloud Storage and R2 decompress a gzip object
 * unless gzip is accepted, and R2 compresses any other, without a length, if it is. So gzip is
 * accepted only after a response that looks decompressed.
 *
 * @param headers a range in them must be met exactly
 * @param listedSize of the whole object; -1 if no listing has shown it
 */
public record StoreRead(ObjectLocation from, Map<String, String> headers, long listedSize) {
  Future<StoreResponse> open(String method, StreamingCopier copier) {
    return send(method, false, copier)
        .compose(
            plain -> {
              boolean unpacked = showsUnpacking(plain);
              if (isGzip(plain) || (!unpacked && (listedSize < 0 || sizeOf(plain) == listedSize))) {
                return Future.succeededFuture(plain);
              }
              plain.reset();
              return send(method, true, copier)
                  .compose(
                      packed -> {
                        if (isGzip(packed)
                            && !isTranscoded(packed)
                            && (unpacked || sizeOf(packed) == listedSize)) {
                          return Future.succeededFuture(packed);
                        }
                        packed.reset();
                        return send(method, false, copier);
                      });
            });
  }

  /**
   * A store may ignore a condition, or be lenient about a range that overshoots or is malformed. A
   * copy must not.
   */
  void checkResponse(StoreResponse content) {
    String wanted = headers.get(Conditions.IF_MATCH);
    String etag = content.header("etag");
    if (wanted != null && etag != null && !EntityTags.names(wanted, etag)) {
      throw Conditions.failure(Conditions.OF_THE_SOURCE + Conditions.IF_MATCH);
    }
    String range = headers.get("range");
    if (range != null
        && !String.valueOf(content.header("content-range"))
            .startsWith(range.replace('=', ' ') + "/")) {
      throw ErrorCode.INVALID_ARGUMENT.because(
          "The copy's range must be bytes=FIRST-LAST, within the source.");
    }
    if (content.length() < 0) {
      throw ErrorCode.BAD_GATEWAY.because("The source's store did not state its length.");
    }
  }

  private Future<StoreResponse> send(String method, boolean acceptsGzip, StreamingCopier copier) {
    StoreRequest request = from.request(method, Map.of(), headers);
    if (acceptsGzip) {
      request.headers().put("accept-encoding", "gzip");
    }
    return copier
        .send(from.store(), request)
        .compose(
            response -> {
              if (response.status() < 300 && !method.equals("HEAD")) {
                return Future.succeededFuture(response);
              }
              return StoreReply.read(response).map(this::headOf);
            })
        .recover(failure -> StreamingCopier.attributeTo(from.store(), failure));
  }

  /** A source that is "not modified" fails a copy's condition. */
  private StoreResponse headOf(StoreReply reply) {
    if (reply.succeeded()) {
      return reply.head();
    }
    throw new StoreRefusalException(
        from.store(), reply.status() == 304 ? StoreErrors.read(412, "") : reply.error());
  }

  private static boolean showsUnpacking(StoreResponse response) {
    return isTranscoded(response)
        || "gzip".equals(response.header("x-goog-stored-content-encoding"));
  }

  private static boolean isTranscoded(StoreResponse response) {
    return response.length() < 0
        || requireNonNullElse(response.header("etag"), "").startsWith("W/");
  }

  private static boolean isGzip(StoreResponse response) {
    return response.length() >= 0
        && requireNonNullElse(response.header("content-encoding"), "")
            .toLowerCase(Locale.ROOT)
            .contains("gzip");
  }

  private static long sizeOf(StoreResponse response) {
    String whole = requireNonNullElse(response.header("content-range"), "").replaceFirst(".*/", "");
    return whole.matches("[0-9]{1,18}") ? Long.parseLong(whole) : response.length();
  }
}
