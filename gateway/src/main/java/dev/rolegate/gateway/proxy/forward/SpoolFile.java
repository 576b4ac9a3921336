package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.proxy.exchange.ClientBody;
import dev.rolegate.gateway.support.limit.ByteBudget;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.wire.BodyReader;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.gateway.wire.StoreCall;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.error.ErrorCode;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A temporary file for one body of unknown length. It is unlinked once open, so a crash leaves
 * nothing behind.
 */
final class SpoolFile implements BodyReader {
  private static final Logger LOG = LoggerFactory.getLogger(SpoolFile.class);
  private static final int BLOCK_BYTES = 128 * 1024;

  private final FileChannel file;
  private final ByteBudget.Share share;

  /** The bytes received since the last write. */
  private final ByteArrayOutputStream unwritten = new ByteArrayOutputStream(0);

  private Future<Void> written = Future.succeededFuture();

  private SpoolFile(FileChannel file, ByteBudget.Share share) {
    this.file = file;
    this.share = share;
  }

  static Future<SpoolFile> open(ForwardingResources resources) {
    return onDisk(
            () ->
                FileChannel.open(
                    resources.spoolFolder().resolve(UUID.randomUUID().toString()),
                    StandardOpenOption.CREATE_NEW,
                    StandardOpenOption.READ,
                    StandardOpenOption.WRITE,
                    StandardOpenOption.DELETE_ON_CLOSE))
        .map(file -> new SpoolFile(file, resources.spoolBudget().share()));
  }

  /** Succeeds once the whole body is verified and in the file. */
  Future<Optional<Checksum>> fill(ClientBody body, Consumer<ByteBuf> alongside) {
    return body.stream(
            BodyReader.of(
                piece -> {
                  alongside.accept(piece);
                  onPiece(piece);
                },
                this::onLull))
        .compose(checksum -> onLull().map(checksum));
  }

  @Override
  public void onPiece(ByteBuf piece) {
    if (!share.grow(piece.readableBytes())) {
      throw ErrorCode.SLOW_DOWN.because(
          "Too many bodies without a length are in progress: send Content-Length, or try again.");
    }
    unwritten.writeBytes(ByteBufUtil.getBytes(piece));
  }

  @Override
  public Future<Void> onLull() {
    ByteBuffer block = ByteBuffer.wrap(unwritten.toByteArray());
    unwritten.reset();
    written =
        written.compose(
            before ->
                onDisk(
                    () -> {
                      while (block.hasRemaining()) {
                        file.write(block);
                      }
                      return null;
                    }));
    return written;
  }

  /**
   * Sends the file as the call's body. The check may throw to keep the last bytes from reaching the
   * store.
   */
  Future<Void> pourInto(StoreCall call, long length, Runnable check) {
    Promise<Void> poured = Promise.promise();
    pour(call, 0, length, check, poured);
    return poured.future();
  }

  Future<Void> close() {
    share.release();
    return onDisk(
        () -> {
          file.close();
          return null;
        });
  }

  private void pour(StoreCall call, long from, long length, Runnable check, Promise<Void> poured) {
    ByteBuffer block = ByteBuffer.allocate((int) Math.min(BLOCK_BYTES, length - from));
    long next = from + block.capacity();
    onDisk(
            () -> {
              while (block.hasRemaining()) {
                if (file.read(block, from + block.position()) < 0) {
                  throw new EOFException();
                }
              }
              return block.array();
            })
        .compose(
            bytes -> {
              check.run();
              call.write(bytes);
              if (next == length) {
                call.end();
                poured.complete();
                return Future.<Void>succeededFuture();
              }
              return call.flush().onSuccess(room -> pour(call, next, length, check, poured));
            })
        .onFailure(poured::tryFail);
  }

  private static <T> Future<T> onDisk(Callable<T> work) {
    return EventLoop.offload(work)
        .recover(
            failure -> {
              if (!(failure instanceof ClosedChannelException)) {
                LOG.error(
                    "Cannot spool a body in the data folder: {}", FailureMessages.of(failure));
              }
              throw ErrorCode.SERVICE_UNAVAILABLE.because(
                  "The gateway could not write a body without a length to disk: send"
                      + " Content-Length.");
            });
  }
}
