package dev.rolegate.s3.body;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.ChunkSignatures;
import dev.rolegate.s3.signature.Digests;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Strips {@code aws-chunked} framing, and checks each chunk's signature. It holds one line at most.
 */
final class ChunkDecoder {
  private static final int MAX_LINE = 256;
  private static final Pattern HEADER =
      Pattern.compile("([0-9a-fA-F]{1,15})(?:;chunk-signature=([0-9a-f]{64}))?\r");

  private enum State {
    HEADER,
    DATA,
    DATA_END,
    TRAILER
  }

  private final @Nullable ChunkSignatures signatures;
  private final Trailer trailer;
  private final MessageDigest chunkHash = Digests.named("SHA-256");
  private final StringBuilder line = new StringBuilder();
  private State state = State.HEADER;
  private long undeclared;
  private long leftInChunk;
  private String chunkSignature = "";

  ChunkDecoder(Payload payload, @Nullable ChunkSignatures signatures) {
    this.signatures = signatures;
    this.trailer = new Trailer(payload.trailer(), payload.mode().hasTrailer() ? signatures : null);
    this.undeclared = payload.length();
  }

  void feed(ByteBuffer wire, BodySink sink) {
    int at = wire.position();
    while (at < wire.limit()) {
      if (state == State.DATA) {
        int length = (int) Math.min(leftInChunk, wire.limit() - at);
        onData(wire.slice(at, length));
        sink.content(at, at + length);
        at += length;
      } else {
        onFramingByte((char) (wire.get(at++) & 0xff));
      }
    }
  }

  /** Checks that the body ended where its framing does, and returns the trailer's checksum. */
  @Nullable Checksum finish() {
    if (state != State.TRAILER || !line.isEmpty()) {
      throw ErrorCode.INCOMPLETE_BODY.because("The body stops before its last chunk ends.");
    }
    return trailer.finish();
  }

  private void onData(ByteBuffer data) {
    leftInChunk -= data.remaining();
    if (signatures != null) {
      chunkHash.update(data);
    }
    if (leftInChunk == 0) {
      checkChunk();
      state = State.DATA_END;
    }
  }

  private void onFramingByte(char c) {
    if (c != '\n') {
      if (line.append(c).length() > MAX_LINE) {
        throw malformed("a line is over " + MAX_LINE + " bytes long");
      }
      return;
    }
    String text = line.toString();
    line.setLength(0);
    if (state == State.HEADER) {
      onHeader(text);
    } else if (state == State.TRAILER) {
      trailer.onLine(text.trim());
    } else if (text.equals("\r")) {
      state = State.HEADER;
    } else {
      throw malformed("a chunk is longer than its header says");
    }
  }

  private void onHeader(String text) {
    Matcher header = HEADER.matcher(text);
    if (!header.matches()) {
      throw malformed("a chunk's header is not a size in hex and a signature");
    }
    leftInChunk = Long.parseLong(header.group(1), 16);
    undeclared -= leftInChunk;
    if (undeclared < 0) {
      throw ErrorCode.INCOMPLETE_BODY.because(
          "The chunks are longer than x-amz-decoded-content-length.");
    }
    chunkSignature = requireNonNullElse(header.group(2), "");
    if (leftInChunk == 0) {
      checkChunk();
    }
    state = leftInChunk == 0 ? State.TRAILER : State.DATA;
  }

  private void checkChunk() {
    if (signatures != null) {
      signatures.checkChunk(chunkHash.digest(), chunkSignature);
    }
  }

  private static S3Exception malformed(String cause) {
    return ErrorCode.INVALID_REQUEST.because(
        "The aws-chunked framing is malformed: " + cause + ".");
  }
}
