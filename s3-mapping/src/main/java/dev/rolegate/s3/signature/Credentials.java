package dev.rolegate.s3.signature;

import org.jspecify.annotations.Nullable;

/** A key to sign with. */
public record Credentials(String accessKeyId, Secret secret, @Nullable Secret sessionToken) {
  public Credentials(String accessKeyId, Secret secret) {
    this(accessKeyId, secret, null);
  }
}
