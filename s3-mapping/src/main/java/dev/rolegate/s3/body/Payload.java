package dev.rolegate.s3.body;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.signature.Verifier;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What a request's headers declare about its body.
 *
 * @param length the bytes without framing, or -1 if it is not declared
 * @param limit the most bytes that the operation accepts
 * @param sha256 lower-case hex, in mode {@link BodyMode#SHA256}
 * @param md5 base64
 * @param checksum the one in a header, if any
 * @param trailer the algorithm of the one that follows the body, if any
 */
public record Payload(
    BodyMode mode,
    long length,
    long limit,
    @Nullable String sha256,
    @Nullable String md5,
    @Nullable Checksum checksum,
    @Nullable ChecksumAlgorithm trailer) {
  public static final long MAX_OBJECT_BYTES = 5L << 30;

  /**
   * Reads the declarations from the headers.
   *
   * @param checksum the header's checksum if it describes this body, and not a whole object
   */
  public static Payload of(Headers headers, long limit, @Nullable Checksum checksum) {
    String contentSha256 =
        requireNonNullElse(headers.get(Verifier.CONTENT_SHA256), Verifier.UNSIGNED_PAYLOAD);
    BodyMode mode = BodyMode.of(contentSha256);
    String trailer = headers.get("x-amz-trailer");
    if (trailer != null && (!mode.hasTrailer() || checksum != null)) {
      throw ErrorCode.INVALID_REQUEST.because(
          "x-amz-trailer takes a STREAMING-*-TRAILER body, and no checksum header beside it.");
    }
    Payload payload =
        new Payload(
            mode,
            length(headers, mode),
            limit,
            mode == BodyMode.SHA256 ? contentSha256.toLowerCase(Locale.ROOT) : null,
            md5(headers.get("content-md5")),
            checksum == null ? null : Checksum.parse(checksum.algorithm(), checksum.value()),
            trailer == null ? null : ChecksumAlgorithm.named(trailer));
    payload.checkLimit(payload.length);
    return payload;
  }

  /** The algorithm of the body's checksum, wherever its value comes. */
  public @Nullable ChecksumAlgorithm algorithm() {
    return checksum != null ? checksum.algorithm() : trailer;
  }

  void checkLimit(long bytes) {
    if (bytes > limit) {
      throw (limit == MAX_OBJECT_BYTES
              ? ErrorCode.ENTITY_TOO_LARGE
              : ErrorCode.MAX_MESSAGE_LENGTH_EXCEEDED)
          .because("This operation takes a body of at most " + limit + " bytes.");
    }
  }

  private static long length(Headers headers, BodyMode mode) {
    long decoded = headers.size("x-amz-decoded-content-length");
    if (mode.isChunked()) {
      if (decoded < 0) {
        throw ErrorCode.MISSING_CONTENT_LENGTH.because(
            "A body in chunks needs x-amz-decoded-content-length.");
      }
      return decoded;
    }
    if (headers.has("transfer-encoding")) {
      return decoded;
    }
    long sent = Math.max(0, headers.size("content-length"));
    if (decoded >= 0 && decoded != sent) {
      throw ErrorCode.INVALID_REQUEST.because(
          "x-amz-decoded-content-length differs from Content-Length, and x-amz-content-sha256 names"
              + " no chunked mode.");
    }
    return sent;
  }

  private static @Nullable String md5(@Nullable String header) {
    return header == null
        ? null
        : Base64Digest.canonical(header, 16)
            .orElseThrow(
                () ->
                    ErrorCode.INVALID_DIGEST.because(
                        "The Content-MD5 you specified is not valid."));
  }
}
