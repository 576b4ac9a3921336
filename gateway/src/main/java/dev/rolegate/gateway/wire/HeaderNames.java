package dev.rolegate.gateway.wire;

import io.netty.util.AsciiString;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * Reads header names in lower case. The usual ones are constants, which cost no copy and no hash.
 */
final class HeaderNames {
  private static final AsciiString[] USUAL =
      Stream.of(
              ("host date etag range server accept expect connection user-agent x-amz-date"
                      + " content-md5 content-type accept-ranges authorization last-modified"
                      + " content-length accept-encoding amz-sdk-request x-amz-request-id"
                      + " x-amz-content-sha256 amz-sdk-invocation-id")
                  .split(" ", -1))
          .map(AsciiString::cached)
          .toArray(AsciiString[]::new);

  private HeaderNames() {}

  static AsciiString read(byte[] line, int start, int length) {
    byte[] lower = Arrays.copyOfRange(line, start, start + length);
    for (int i = 0; i < length; i++) {
      if (lower[i] >= 'A' && lower[i] <= 'Z') {
        lower[i] = (byte) (lower[i] | 0x20);
      }
    }
    for (AsciiString name : USUAL) {
      if (name.length() == length && Arrays.equals(name.array(), lower)) {
        return name;
      }
    }
    return new AsciiString(lower, false);
  }
}
