package dev.rolegate.s3.signature;

import org.jspecify.annotations.Nullable;

/** A secret, and the signing key last derived from it. Safe for many threads. */
public final class Keyring {
  private final Secret secret;
  private volatile @Nullable SigningKey latest;

  public Keyring(Secret secret) {
    this.secret = secret;
  }

  public Secret secret() {
    return secret;
  }

  SigningKey keyFor(Scope scope) {
    SigningKey key = latest;
    return key != null && key.isFor(scope) ? key : new SigningKey(secret, scope);
  }

  /**
   * Only a key that has verified a request is cached, so that unauthenticated requests cannot evict
   * it.
   */
  void keep(SigningKey key) {
    if (latest != key) {
      latest = key;
    }
  }
}
