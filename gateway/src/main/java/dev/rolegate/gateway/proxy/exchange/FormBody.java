package dev.rolegate.gateway.proxy.exchange;

import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.gateway.wire.ClientRequest;
import dev.rolegate.s3.form.Form;
import dev.rolegate.s3.form.FormReader;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads a browser form's body in two steps, fields and then file. The request is authorized between
 * them.
 */
public final class FormBody {
  private final ClientRequest request;
  private final FormReader reader;
  private final Promise<Form> form = Promise.promise();
  private final Promise<Void> decided = Promise.promise();

  /** The bytes that followed the fields in the same read. */
  private final ByteArrayOutputStream early = new ByteArrayOutputStream();

  private final Promise<Void> ended = Promise.promise();
  private @Nullable BodyReader file;

  public FormBody(ClientRequest request, FormReader reader) {
    this.request = request;
    this.reader = reader;
  }

  /** Reads up to the file's first byte. */
  public Future<Form> fields() {
    request
        .read(BodyReader.of(this::onPiece, this::onLull))
        .compose(end -> form.future().isComplete() ? decided.future() : Future.succeededFuture())
        .<Void>map(
            whole -> {
              reader.finish();
              return null;
            })
        .onFailure(form::tryFail)
        .onComplete(ended);
    return form.future();
  }

  /** Passes the file to the reader, and succeeds once the body has ended correctly. */
  public Future<Void> file(BodyReader content) {
    file = content;
    try {
      onPiece(Unpooled.wrappedBuffer(early.toByteArray()));
      decided.complete();
    } catch (RuntimeException e) {
      request.stopReading(e);
      decided.tryFail(e);
    }
    return ended.future();
  }

  private void onPiece(ByteBuf piece) {
    ByteBuffer wire = piece.nioBuffer().slice();
    BodyReader content = file;
    if (content != null) {
      reader.readFile(
          wire,
          held -> content.onPiece(Unpooled.wrappedBuffer(held)),
          (start, end) -> content.onPiece(piece.slice(piece.readerIndex() + start, end - start)));
      return;
    }
    Optional<Form> fields = form.future().isComplete() ? Optional.empty() : reader.readFields(wire);
    if (fields.isPresent() || form.future().isComplete()) {
      early.writeBytes(
          ByteBufUtil.getBytes(piece, piece.readerIndex() + wire.position(), wire.remaining()));
      fields.ifPresent(form::complete);
    }
  }

  private Future<Void> onLull() {
    if (file != null) {
      return file.onLull();
    }
    return form.future().isComplete() ? decided.future() : Future.succeededFuture();
  }
}
