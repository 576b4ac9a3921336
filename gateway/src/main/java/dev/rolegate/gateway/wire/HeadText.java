package dev.rolegate.gateway.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.netty.buffer.ByteBuf;

/** The header lines of a message in the making. One char is one byte. */
public final class HeadText {
  private final StringBuilder lines = new StringBuilder(512);

  public HeadText add(String name, String value) {
    if (breaksLine(name) || breaksLine(value)) {
      throw new IllegalArgumentException("a header holds a line break");
    }
    lines.append(name).append(": ").append(value).append("\r\n");
    return this;
  }

  public void clear() {
    lines.setLength(0);
  }

  /** The whole head, with a body or its start after it, so that both leave in one packet. */
  ByteBuf encode(Link link, String firstLine, byte[] body) {
    byte[] first = firstLine.getBytes(ISO_8859_1);
    byte[] rest = lines.append("\r\n").toString().getBytes(ISO_8859_1);
    return link.channel
        .alloc()
        .ioBuffer(first.length + rest.length + body.length)
        .writeBytes(first)
        .writeBytes(rest)
        .writeBytes(body);
  }

  private static boolean breaksLine(String text) {
    return text.indexOf('\r') >= 0 || text.indexOf('\n') >= 0;
  }
}
