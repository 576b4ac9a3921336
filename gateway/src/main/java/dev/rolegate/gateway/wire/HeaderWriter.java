package dev.rolegate.gateway.wire;

import io.netty.buffer.ByteBuf;
import io.netty.util.concurrent.FastThreadLocal;
import java.util.ArrayList;
import java.util.List;

/** Builds the header lines of a message. Each char is written as one byte. */
public final class HeaderWriter {
  private static final FastThreadLocal<byte[]> SCRATCH =
      new FastThreadLocal<>() {
        @Override
        protected byte[] initialValue() {
          return new byte[2048];
        }
      };

  /** Names and values, alternating. */
  private final List<String> words = new ArrayList<>(24);

  private int length;

  public HeaderWriter add(String name, String value) {

    words.add(name);
    words.add(value);
    length += name.length() + value.length() + 4;
    return this;
  }

  public void clear() {
    words.clear();
    length = 0;
  }

  /**
   * Encodes the head together with the body or its first bytes, so that both are sent in one
   * packet.
   */
  ByteBuf encode(Http1Connection connection, String firstLine, byte[] body) {
    int size = firstLine.length() + length + 4;
    byte[] text = size <= SCRATCH.get().length ? SCRATCH.get() : new byte[size];
    int at = put(firstLine, '\r', '\n', text, 0);
    for (int i = 0; i < words.size(); i += 2) {
      at = put(words.get(i + 1), '\r', '\n', text, put(words.get(i), ':', ' ', text, at));
    }
    put("", '\r', '\n', text, at);
    checkLines(text, size, words.size() / 2 + 2);
    return connection
        .channel
        .alloc()
        .ioBuffer(size + body.length)
        .writeBytes(text, 0, size)
        .writeBytes(body);
  }

  @SuppressWarnings("deprecation") // It takes each char's low byte, which here is all of it.
  private static int put(String word, char first, char second, byte[] text, int at) {
    int end = at + word.length();
    word.getBytes(0, word.length(), text, at);
    text[end] = (byte) first;
    text[end + 1] = (byte) second;
    return end + 2;
  }

  /** Throws if a name or value contains a line break. */
  private static void checkLines(byte[] text, int size, int lines) {
    int breaks = 0;
    for (int i = 0; i < size; i++) {
      if (text[i] == '\r' || text[i] == '\n') {
        breaks++;
      }
    }
    if (breaks != 2 * lines) {
      throw new IllegalArgumentException("a header holds a line break");
    }
  }
}
