package dev.rolegate.gateway.wire;

import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpHeaderValidationUtil;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpHeadersFactory;
import io.netty.handler.codec.http.HttpMessage;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The headers that a decoder has read, kept as a list and validated by Netty's rules. Only the four
 * headers that frame a message go into Netty's own table, because it looks up no others.
 */
final class HeaderLines extends DefaultHttpHeaders {
  static final HttpHeadersFactory FACTORY =
      new HttpHeadersFactory() {
        @Override
        public HttpHeaders newHeaders() {
          return new HeaderLines();
        }

        @Override
        public HttpHeaders newEmptyHeaders() {
          return new HeaderLines();
        }
      };

  private final List<Map.Entry<String, String>> lines = new ArrayList<>(12);

  private HeaderLines() {
    super(name -> {}, value -> {}, 2);
  }

  /** Each header line of the message, with its name in lower case. */
  static List<Map.Entry<String, String>> of(HttpMessage message) {
    return ((HeaderLines) message.headers()).lines;
  }

  @Override
  public HttpHeaders add(CharSequence name, Object value) {
    String text = value.toString();
    if (name.length() == 0
        || HttpHeaderValidationUtil.validateToken(name) >= 0
        || HttpHeaderValidationUtil.validateValidHeaderValue(text) >= 0) {
      throw new IllegalArgumentException("a header has a character that none can hold");
    }
    lines.add(Map.entry(name.toString(), text));
    return switch (name.toString()) {
      case "content-length", "transfer-encoding", "connection", "expect" -> super.add(name, value);
      default -> this;
    };
  }
}
