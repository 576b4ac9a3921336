package dev.rolegate.gateway.proxy.forward;

import static java.util.Objects.requireNonNull;

import dev.rolegate.gateway.store.ChecksumNeeds;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.s3.body.Checksum;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.body.RunningChecksum;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.signature.Digests;
import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A checksum or MD5 that the store requires and the client did not send. It is computed as the body
 * streams through.
 */
final class AddedDigest {
  private final @Nullable ChecksumAlgorithm algorithm;
  private final @Nullable RunningChecksum checksum;
  private final MessageDigest md5 = Digests.named("MD5");

  /** Computes a checksum of the given algorithm, or an MD5 if that is null. */
  private AddedDigest(@Nullable ChecksumAlgorithm algorithm) {
    this.algorithm = algorithm;
    this.checksum = algorithm == null ? null : new RunningChecksum(algorithm);
  }

  /**
   * The digest that the store requires, if any, for a write that has no checksum that the store
   * keeps.
   */
  static Future<Optional<AddedDigest>> neededBy(UpstreamRequest upstream, StoreRequest write) {
    ChecksumNeeds needs = upstream.store().checksumNeeds();
    return needs
        .algorithmOf(write)
        .compose(
            ofUpload -> {
              if (ofUpload.isPresent()) {
                return upstream
                    .storeKeeps(ofUpload.get())
                    .map(keeps -> ofUpload.filter(any -> keeps).map(AddedDigest::new));
              }
              return write.headers().containsKey("content-md5")
                  ? Future.succeededFuture(Optional.empty())
                  : needs
                      .isNeeded(upstream.bucketInStore(), write)
                      .compose(
                          needed ->
                              needed
                                  ? ofAnyKind(upstream).map(Optional::of)
                                  : Future.succeededFuture(Optional.empty()));
            });
  }

  /**
   * Chooses the kind of digest. A checksum can be sent after the body, but a part may not accept
   * one if its upload has no algorithm.
   */
  private static Future<AddedDigest> ofAnyKind(UpstreamRequest upstream) {
    return upstream.operation().type() == OperationType.UPLOAD_PART
        ? Future.succeededFuture(new AddedDigest(null))
        : upstream
            .storeKeeps(ChecksumAlgorithm.CRC32)
            .map(keeps -> new AddedDigest(keeps ? ChecksumAlgorithm.CRC32 : null));
  }

  /** Null for an MD5, which must be known before the body is sent. */
  @Nullable ChecksumAlgorithm algorithm() {
    return algorithm;
  }

  void update(ByteBuffer bytes) {
    if (checksum == null) {
      md5.update(bytes);
    } else {
      checksum.update(bytes);
    }
  }

  /** Finishes the digest and returns its value. Only for a checksum, not for an MD5. */
  Checksum finish() {
    return requireNonNull(checksum).finish();
  }

  /** Finishes the digest and adds it to the request as a header. */
  void announceIn(StoreRequest request) {
    if (algorithm == null) {
      request.headers().put("content-md5", Base64.getEncoder().encodeToString(md5.digest()));
    } else {
      request.headers().put(algorithm.header(), finish().value());
    }
  }
}
