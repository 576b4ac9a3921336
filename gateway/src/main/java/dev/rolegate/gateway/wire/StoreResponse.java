package dev.rolegate.gateway.wire;

import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpUtil;
import io.vertx.core.Future;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The head of a store's response. Read its body or reset its call. */
public final class StoreResponse {
  private final HttpResponse head;
  private final IncomingBody body;
  private final StoreCall call;

  StoreResponse(HttpResponse head, IncomingBody body, StoreCall call) {
    this.head = head;
    this.body = body;
    this.call = call;
  }

  public int status() {
    return head.status().code();
  }

  /** The first header with this name, which must be in lower case. */
  public @Nullable String header(String name) {
    for (Map.Entry<String, String> line : headers()) {
      if (line.getKey().equals(name)) {
        return line.getValue();
      }
    }
    return null;
  }

  /** Each header line, with its name in lower case. */
  public Iterable<Map.Entry<String, String>> headers() {
    return HeaderLines.of(head);
  }

  /** -1 if it is not declared. */
  public long length() {
    return HttpUtil.isTransferEncodingChunked(head) ? -1 : HttpUtil.getContentLength(head, -1L);
  }

  /** Passes the body to the reader, and succeeds when it ends. Any failure resets the call. */
  public Future<Void> read(BodyReader reader) {
    return body.read(reader).onFailure(failure -> call.reset());
  }

  public void reset() {
    call.reset();
  }
}
