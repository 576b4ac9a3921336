package dev.rolegate.gateway.support.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;

/** Decodes text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
public final class TextFiles {
  public static final int MAX_BYTES = 16 * 1024 * 1024;

  private TextFiles() {}

  public static String read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return read(in);
    } catch (IOException e) {
      throw Problem.invalid("cannot read " + file + ": " + FailureMessages.of(e));
    } catch (Problem problem) {
      throw problem.inFile(file);
    }
  }

  public static String read(InputStream in) throws IOException {
    byte[] bytes = in.readNBytes(MAX_BYTES + 1);
    if (bytes.length > MAX_BYTES) {
      throw new Problem(Problem.Type.TOO_LARGE, "the text is over " + (MAX_BYTES >> 20) + " MiB");
    }
    return decode(bytes);
  }

  public static String decode(byte[] bytes) {
    Charset charset = charsetOf(bytes);
    CharBuffer text = CharBuffer.allocate(bytes.length);
    boolean failed = charset.newDecoder().decode(ByteBuffer.wrap(bytes), text, true).isError();
    String decoded = text.flip().toString();
    if (failed) {
      int line = 1 + (int) decoded.chars().filter(c -> c == '\n').count();
      throw new Problem(
          Problem.Type.INVALID,
          "this line is not " + charset + " text: save the file as UTF-8",
          new Problem.Place("", line));
    }
    return decoded.startsWith("\uFEFF") ? decoded.substring(1) : decoded;
  }

  /**
   * Detects the charset. Every document starts with a byte-order mark or with ASCII, which has a
   * zero byte in UTF-16.
   */
  private static Charset charsetOf(byte[] bytes) {
    int start = bytes.length < 2 ? 0x2020 : (bytes[0] & 0xff) << 8 | (bytes[1] & 0xff);
    if (start == 0xfeff || start >> 8 == 0) {
      return StandardCharsets.UTF_16BE;
    }
    return start == 0xfffe || (start & 0xff) == 0 ? StandardCharsets.UTF_16LE : UTF_8;
  }
}
