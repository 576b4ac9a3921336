package dev.rolegate.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;
import java.util.Base64;
import java.util.function.UnaryOperator;
import software.amazon.awssdk.checksums.DefaultChecksumAlgorithm;
import software.amazon.awssdk.checksums.SdkChecksum;

/** The five ways to send a body, for raw requests. */
public enum BodyMode {
  SHA256(null),
  UNSIGNED("UNSIGNED-PAYLOAD"),
  SIGNED_CHUNKS("STREAMING-AWS4-HMAC-SHA256-PAYLOAD"),
  SIGNED_CHUNKS_WITH_TRAILER("STREAMING-AWS4-HMAC-SHA256-PAYLOAD-TRAILER"),
  UNSIGNED_CHUNKS_WITH_TRAILER("STREAMING-UNSIGNED-PAYLOAD-TRAILER");

  private final String token;

  BodyMode(String token) {
    this.token = token;
  }

  public static String checksum(String algorithm, byte[] content) {
    SdkChecksum checksum = SdkChecksum.forAlgorithm(DefaultChecksumAlgorithm.fromValue(algorithm));
    checksum.update(content, 0, content.length);
    return Base64.getEncoder().encodeToString(checksum.getChecksumBytes());
  }

  public boolean isChunked() {
    return name().contains("CHUNKS");
  }

  public RawRequest put(RawRequest request, byte[] content) {
    return put(request, content, wire -> wire);
  }

  /**
   * Gives the request its body, with a CRC32, and lets the framed body be changed afterwards. Call
   * this last.
   */
  public RawRequest put(RawRequest request, byte[] content, UnaryOperator<String> damage) {
    String crc = checksum("CRC32", content);
    boolean trailer = name().endsWith("TRAILER");
    request.payloadHash(token == null ? RawRequest.sha256(content) : token);
    request.header(
        trailer ? "x-amz-trailer" : "x-amz-checksum-crc32", trailer ? "x-amz-checksum-crc32" : crc);
    if (isChunked()) {
      request
          .header("Content-Encoding", "aws-chunked")
          .header("x-amz-decoded-content-length", Integer.toString(content.length));
    }
    String wire =
        isChunked()
            ? frame(request, content, trailer ? "x-amz-checksum-crc32:" + crc : null)
            : new String(content, ISO_8859_1);
    return request.body(damage.apply(wire).getBytes(ISO_8859_1));
  }

  private String frame(RawRequest request, byte[] content, String trailer) {
    boolean signed = name().startsWith("SIGNED");
    String previous = request.signature();
    StringBuilder wire = new StringBuilder();
    int at = 0;
    byte[] chunk;
    do {
      chunk = Arrays.copyOfRange(content, at, Math.min(content.length, at + 70_000));
      at += chunk.length;
      previous =
          request.chain(
              "PAYLOAD",
              previous,
              RawRequest.sha256(new byte[0]) + "\n" + RawRequest.sha256(chunk));
      wire.append(Integer.toHexString(chunk.length))
          .append(signed ? ";chunk-signature=" + previous : "")
          .append("\r\n");
      wire.append(new String(chunk, ISO_8859_1)).append(chunk.length > 0 ? "\r\n" : "");
    } while (chunk.length > 0);
    if (trailer != null) {
      wire.append(trailer).append("\r\n");
      String signature =
          request.chain(
              "TRAILER", previous, RawRequest.sha256((trailer + "\n").getBytes(US_ASCII)));
      wire.append(signed ? "x-amz-trailer-signature:" + signature + "\r\n" : "");
    }
    return wire.append("\r\n").toString();
  }
}
