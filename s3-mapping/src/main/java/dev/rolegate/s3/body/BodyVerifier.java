package dev.rolegate.s3.body;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.signature.ChunkSignatures;
import dev.rolegate.s3.signature.Digests;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Verifies one body as it streams. Content is passed on before it is verified, so the caller must
 * keep the store from finishing until {@link #finish} has returned.
 */
public final class BodyVerifier {
  private final Payload payload;
  private final @Nullable ChunkDecoder chunks;
  private final @Nullable RunningDigest sha256;
  private final @Nullable RunningDigest md5;
  private final @Nullable RunningDigest checksum;
  private long received;

  /**
   * Starts on a body.
   *
   * @param signatures null if the request is anonymous
   */
  public BodyVerifier(Payload payload, @Nullable ChunkSignatures signatures) {
    BodyMode mode = payload.mode();
    if (mode.hasSignedChunks() && signatures == null) {
      throw ErrorCode.ACCESS_DENIED.because("Signed chunks need a signed request.");
    }
    ChecksumAlgorithm algorithm = payload.algorithm();
    this.payload = payload;
    this.chunks =
        mode.isChunked()
            ? new ChunkDecoder(payload, mode.hasSignedChunks() ? signatures : null)
            : null;
    // For an empty body, checking the length also verifies the hash of no bytes.
    boolean empty = payload.length() == 0 && Digests.EMPTY_SHA256.equals(payload.sha256());
    this.sha256 = payload.sha256() == null || empty ? null : RunningDigest.of("SHA-256");
    this.md5 = payload.md5() == null ? null : RunningDigest.of("MD5");
    this.checksum = algorithm == null ? null : algorithm.start();
  }

  /** Takes the next bytes off the wire. The sink gets indexes into {@code wire}. */
  public void feed(ByteBuffer wire, BodySink sink) {
    BodySink digesting =
        (start, end) -> {
          count(end - start);
          update(sha256, wire, start, end);
          update(md5, wire, start, end);
          update(checksum, wire, start, end);
          sink.content(start, end);
        };
    if (chunks != null) {
      chunks.feed(wire, digesting);
    } else if (wire.hasRemaining()) {
      digesting.content(wire.position(), wire.limit());
    }
  }

  /** The content's length so far. */
  public long received() {
    return received;
  }

  /**
   * Runs the final checks at the body's end, and returns the checksum that was verified, if any.
   */
  public Optional<Checksum> finish() {
    Checksum trailer = chunks == null ? null : chunks.finish();
    if (received < payload.length()) {
      throw ErrorCode.INCOMPLETE_BODY.because(
          "The body has " + received + " of its " + payload.length() + " declared bytes.");
    }
    if (sha256 != null && !Digests.hex(sha256.finish()).equals(payload.sha256())) {
      throw ErrorCode.CONTENT_SHA256_MISMATCH.because(
          "The provided 'x-amz-content-sha256' header does not match what was computed.");
    }
    if (md5 != null && !Base64Digest.of(md5.finish()).equals(payload.md5())) {
      throw ErrorCode.BAD_DIGEST.because(
          "The Content-MD5 you specified did not match what we received.");
    }
    if (checksum == null) {
      return Optional.empty();
    }
    Checksum expected = requireNonNullElse(trailer, payload.checksum());
    expected.check(new Checksum(expected.algorithm(), Base64Digest.of(checksum.finish())));
    return Optional.of(expected);
  }

  private void count(int bytes) {
    received += bytes;
    payload.checkLimit(received);
    if (payload.length() >= 0 && received > payload.length()) {
      throw ErrorCode.INCOMPLETE_BODY.because(
          "The body is longer than its " + payload.length() + " declared bytes.");
    }
  }

  private static void update(@Nullable RunningDigest digest, ByteBuffer wire, int start, int end) {
    if (digest != null) {
      digest.update(wire.slice(start, end - start));
    }
  }
}
