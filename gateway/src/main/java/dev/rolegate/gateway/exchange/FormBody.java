package dev.rolegate.gateway.exchange;

import dev.rolegate.gateway.netty.Connections;
import dev.rolegate.s3.form.Form;
import dev.rolegate.s3.form.FormReader;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A browser form's body in two steps, with a pause between them for the decision. */
public final class FormBody {
  private final Exchange exchange;
  private final FormReader reader;
  private final Promise<Form> form = Promise.promise();
  private Future<Void> ended = Future.succeededFuture();
  private Buffer afterTheFields = Buffer.buffer();
  private @Nullable Handler<Buffer> file;

  public FormBody(Exchange exchange, FormReader reader) {
    this.exchange = exchange;
    this.reader = reader;
  }

  /** Reads up to the file's first byte. */
  public Future<Form> fields() {
    ended =
        exchange
            .readBody(this::onChunk)
            .map(
                end -> {
                  reader.finish();
                  return null;
                });
    ended.onFailure(form::tryFail);
    return form.future();
  }

  /** Hands over the file, and succeeds once the body has ended well. */
  public Future<Void> file(Handler<Buffer> content) {
    file = content;
    try {
      onChunk(afterTheFields);
      exchange.resume();
    } catch (RuntimeException e) {
      exchange.stopReading(e);
    }
    return ended;
  }

  private void onChunk(Buffer chunk) {
    ByteBuffer wire = Connections.view(chunk);
    Handler<Buffer> content = file;
    if (content != null) {
      reader.readFile(
          wire,
          held -> content.handle(Buffer.buffer(held)),
          (start, end) -> content.handle(chunk.slice(start, end)));
      return;
    }
    reader
        .readFields(wire)
        .ifPresent(
            fields -> {
              afterTheFields = chunk.slice(wire.position(), chunk.length());
              exchange.pause();
              form.complete(fields);
            });
  }
}
