package dev.rolegate.gateway.manage.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.s3.signature.Digests;
import java.nio.ByteBuffer;

/**
 * Stands for what the listings of a transfer's two sides show. It is the sum over their objects, so
 * their order does not matter, and any write or deletion changes it.
 */
public final class ListingFingerprint {
  private ListingFingerprint() {}

  /** One object's share. */
  public static long of(StoreObjects.Listed object) {
    String text =
        String.join(
            "\0",
            object.key(),
            Long.toString(object.size()),
            object.bareEtag(),
            object.modified().toString());
    return ByteBuffer.wrap(Digests.named("SHA-256").digest(text.getBytes(UTF_8))).getLong();
  }
}
