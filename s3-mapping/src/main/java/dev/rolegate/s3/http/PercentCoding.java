package dev.rolegate.s3.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.s3.error.ErrorCode;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;

/** The one percent-decoder and the one encoder. A {@code +} is a plus. */
public final class PercentCoding {
  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private PercentCoding() {}

  /** Decodes wire text strictly as UTF-8, with no normalization. */
  public static String decode(String raw) {
    if (isPlainAscii(raw)) {
      return raw;
    }
    ByteBuffer bytes = ByteBuffer.allocate(raw.length());
    int at = 0;
    while (at < raw.length()) {
      char c = raw.charAt(at);
      if (c == '%' && isEscape(raw, at)) {
        bytes.put((byte) HexFormat.fromHexDigits(raw, at + 1, at + 3));
        at += 3;
      } else if (c != '%' && c <= 0xff) {
        bytes.put((byte) c);
        at++;
      } else {
        throw ErrorCode.INVALID_URI.because(
            "A % must start an escape: write a percent sign as %25.");
      }
    }
    try {
      return UTF_8.newDecoder().decode(bytes.flip()).toString();
    } catch (CharacterCodingException e) {
      throw ErrorCode.INVALID_URI.because("The escaped bytes are not UTF-8.");
    }
  }

  /** Encodes all but the unreserved characters. */
  public static String encode(String text) {
    return encodeExcept(text, '~');
  }

  /** Encodes all but the unreserved characters and {@code /}. */
  public static String encodePath(String text) {
    return encodeExcept(text, '/');
  }

  private static String encodeExcept(String text, char kept) {
    int plain = 0;
    while (plain < text.length() && isKept(text.charAt(plain), kept)) {
      plain++;
    }
    if (plain == text.length()) {
      return text;
    }
    StringBuilder out = new StringBuilder(text.length() + 16).append(text, 0, plain);
    for (byte b : text.substring(plain).getBytes(UTF_8)) {
      if (isKept(b, kept)) {
        out.append((char) b);
      } else {
        out.append('%').append(HEX.toHighHexDigit(b)).append(HEX.toLowHexDigit(b));
      }
    }
    return out.toString();
  }

  private static boolean isKept(int c, char kept) {
    return (c >= 'a' && c <= 'z')
        || (c >= 'A' && c <= 'Z')
        || (c >= '0' && c <= '9')
        || c == '-'
        || c == '.'
        || c == '_'
        || c == '~'
        || c == kept;
  }

  private static boolean isPlainAscii(String raw) {
    for (int i = 0; i < raw.length(); i++) {
      if (raw.charAt(i) == '%' || raw.charAt(i) > 0x7f) {
        return false;
      }
    }
    return true;
  }

  private static boolean isEscape(String raw, int at) {
    return at + 2 < raw.length()
        && HexFormat.isHexDigit(raw.charAt(at + 1))
        && HexFormat.isHexDigit(raw.charAt(at + 2));
  }
}
