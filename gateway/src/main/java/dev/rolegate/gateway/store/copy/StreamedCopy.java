package dev.rolegate.gateway.store.copy;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.ConditionalWrite;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.copy.StreamingCopier.Copied;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.body.Payload;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Digests;
import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends one download on to a store, always with a checksum or an MD5. An MD5 must be known before
 * the first byte. So if the ETag is not an MD5 and the store takes no trailer, the source is read
 * twice.
 */
record StreamedCopy(StreamingCopier copier, StoreRead download, StoreResponse content) {
  Future<Copied> to(Function<StoreResponse, Future<StoreWrite>> destination) {
    download.checkResponse(content);
    if (content.length() > Payload.MAX_OBJECT_BYTES) {
      throw ErrorCode.INVALID_REQUEST.because("The source is over 5 GiB: copy it in parts.");
    }
    return destination
        .apply(content)
        .compose(
            write ->
                content.length() <= StoreClient.SMALL_BYTES
                    ? small(write)
                    : copier
                        .prepare(write)
                        .compose(conditions -> large(write, conditions))
                        .recover(
                            failure -> StreamingCopier.attributeTo(write.to().store(), failure)));
  }

  /** Buffers a small body. This includes the empty body, which has no byte to hold back. */
  private Future<Copied> small(StoreWrite write) {
    ByteBuffer body = ByteBuffer.allocate((int) content.length());
    return copier
        .read(download, content, true, piece -> body.put(piece.nioBuffer()))
        .compose(
            end -> {
              Checksum checksum =
                  write.algorithm() == null ? null : write.algorithm().of(body.array());
              if (checksum == null) {
                announce(write, Digests.named("MD5").digest(body.array()));
              } else {
                write.request().headers().put(checksum.algorithm().header(), checksum.value());
              }
              return copier
                  .write(write, body.array())
                  .map(stored -> new Copied(content, stored, checksum));
            });
  }

  private Future<Copied> large(StoreWrite write, ConditionalWrite conditions) {
    if (write.algorithm() != null) {
      return new HeldBackUpload(this, write, conditions, write.algorithm(), null).send();
    }
    byte[] likely = md5InTheEtag();
    if (likely != null) {
      return withMd5(write, conditions, likely)
          .recover(
              failure ->
                  failure instanceof HeldBackUpload.Md5Mismatch other
                      ? readAgain(write, conditions, other.actual)
                      : Future.failedFuture(failure));
    }
    ConnectedStore store = write.to().store();
    Future<Boolean> takesTrailer =
        write.type() == OperationType.UPLOAD_PART
            ? Future.succeededFuture(false)
            : store.checksums().keeps(ChecksumAlgorithm.CRC32, write.to().bucket(), store.client());
    MessageDigest md5 = Digests.named("MD5");
    return takesTrailer.compose(
        takes ->
            takes
                ? new HeldBackUpload(this, write, conditions, ChecksumAlgorithm.CRC32, null).send()
                : copier
                    .read(download, content, false, piece -> md5.update(piece.nioBuffer()))
                    .compose(end -> readAgain(write, conditions, md5.digest())));
  }

  private Future<Copied> readAgain(StoreWrite write, ConditionalWrite conditions, byte[] md5) {
    return download
        .open("GET", copier)
        .compose(
            again -> {
              if (again.length() != content.length()
                  || !Objects.equals(again.header("etag"), content.header("etag"))) {
                again.reset();
                throw changed();
              }
              return new StreamedCopy(copier, download, again)
                  .withMd5(write, conditions, md5)
                  .map(copied -> new Copied(content, copied.stored(), null))
                  .onFailure(failure -> again.reset());
            })
        .recover(
            failure ->
                Future.failedFuture(
                    failure instanceof HeldBackUpload.Md5Mismatch ? changed() : failure));
  }

  private Future<Copied> withMd5(StoreWrite write, ConditionalWrite conditions, byte[] md5) {
    announce(write, md5);
    return new HeldBackUpload(this, write, conditions, null, md5).send();
  }

  /**
   * The ETag as a likely MD5. It is only a guess, because some stores encrypt without saying so.
   */
  private byte @Nullable [] md5InTheEtag() {
    String etag = requireNonNullElse(content.header("etag"), "").replace("\"", "");
    boolean encrypted =
        !requireNonNullElse(content.header("x-amz-server-side-encryption"), "AES256")
                .equals("AES256")
            || content.header("x-amz-server-side-encryption-customer-algorithm") != null;
    return encrypted || download.headers().containsKey("range") || !etag.matches("\\p{XDigit}{32}")
        ? null
        : HexFormat.of().parseHex(etag);
  }

  private static void announce(StoreWrite write, byte[] md5) {
    write.request().headers().put("content-md5", Base64.getEncoder().encodeToString(md5));
  }

  private static S3Exception changed() {
    return ErrorCode.SERVICE_UNAVAILABLE.because(
        "The source changed during the copy. Please try again.");
  }
}
