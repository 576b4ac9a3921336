package dev.rolegate.s3.body;

import java.util.Map;

/**
 * Frames one body for a store as unsigned chunks with a checksum trailer. The chunks have a fixed
 * size, so the framed length is known before the first byte.
 */
public final class TrailerFraming {
  /** Stores buffer a whole chunk, and some refuse large ones. */
  private static final int CHUNK = 256 * 1024;

  private final ChecksumAlgorithm algorithm;
  private final long length;
  private long framed;

  public TrailerFraming(ChecksumAlgorithm algorithm, long length) {
    this.algorithm = algorithm;
    this.length = length;
  }

  /** Adds the headers that announce this framing. */
  public void announceIn(Map<String, String> headers) {
    headers.merge("content-encoding", "aws-chunked", (own, framing) -> framing + "," + own);
    headers.put("x-amz-decoded-content-length", Long.toString(length));
    headers.put("x-amz-trailer", algorithm.header());
  }

  public long framedLength() {
    long rest = length % CHUNK;
    long chunks = length / CHUNK * overhead(CHUNK) + (rest == 0 ? 0 : overhead(rest));
    return length
        + chunks
        + ("0\r\n" + algorithm.header() + ":\r\n\r\n").length()
        + algorithm.encodedLength();
  }

  /** The framing that must precede the next byte of content; often none. */
  public String before() {
    if (framed % CHUNK != 0) {
      return "";
    }
    return endOfChunk() + Long.toHexString(Math.min(CHUNK, length - framed)) + "\r\n";
  }

  /** Takes as many of the available bytes as fit in the current chunk, and returns how many. */
  public int take(int available) {
    int taken = (int) Math.min(available, CHUNK - framed % CHUNK);
    framed += taken;
    return taken;
  }

  /** All that follows the last byte of content. */
  public String end(Checksum checksum) {
    return endOfChunk() + "0\r\n" + algorithm.header() + ":" + checksum.value() + "\r\n\r\n";
  }

  private String endOfChunk() {
    return framed == 0 ? "" : "\r\n";
  }

  private static int overhead(long size) {
    return Long.toHexString(size).length() + 4;
  }
}
