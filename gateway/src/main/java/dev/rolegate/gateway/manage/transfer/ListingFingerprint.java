package dev.rolegate.gateway.manage.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.s3.signature.Digests;
import java.nio.ByteBuffer;

/**
 * A digest of the listings of a transfer's two sides. It is a sum over their objects, so the order
 * does not matter, and any write or deletion changes it.
 */
public final class ListingFingerprint {
  private ListingFingerprint() {}

  /** One object's term in the sum. */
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
