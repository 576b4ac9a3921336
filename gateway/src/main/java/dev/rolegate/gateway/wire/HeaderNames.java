package dev.rolegate.gateway.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.util.AsciiString;
import org.jspecify.annotations.Nullable;

/**
 * Reads header names in lower case. Common names are constants, which avoids copying and hashing
 * them.
 */
final class HeaderNames {
  private static final @Nullable AsciiString[] USUAL = new AsciiString[256];

  static {
    for (String name :
        ("host date etag range server accept expect connection user-agent x-amz-date content-md5"
                + " content-type accept-ranges authorization last-modified content-length"
                + " accept-encoding amz-sdk-request x-amz-request-id x-amz-content-sha256"
                + " amz-sdk-invocation-id")
            .split(" ", -1)) {
      USUAL[slotOf(name.getBytes(US_ASCII), 0, name.length())] = AsciiString.cached(name);
    }
  }

  private HeaderNames() {}

  static AsciiString read(byte[] line, int start, int length) {
    AsciiString usual = length == 0 ? null : USUAL[slotOf(line, start, length)];
    return usual != null && spells(line, start, length, usual.array())
        ? usual
        : new AsciiString(line, start, length, true).toLowerCase();
  }

  private static int slotOf(byte[] line, int start, int length) {
    return (31 * length + 7 * (line[start] | 0x20) + (line[start + length - 1] | 0x20)) & 0xff;
  }

  private static boolean spells(byte[] line, int start, int length, byte[] lower) {
    for (int i = 0; i < length && length == lower.length; i++) {
      int c = line[start + i];
      if (c != lower[i] && (c < 'A' || c > 'Z' || (c | 0x20) != lower[i])) {
        return false;
      }
    }
    return length == lower.length;
  }
}
