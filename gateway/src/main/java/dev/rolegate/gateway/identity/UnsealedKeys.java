package dev.rolegate.gateway.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.s3.signature.Keyring;
import dev.rolegate.s3.signature.Secret;

/** A thread-safe cache of the keys in use, with their secrets decrypted. */
final class UnsealedKeys {
  private static final int MAX_KEYS = 250_000;

  /** The cached data for one version of a key. */
  static final class OpenKey {
    final Keyring keyring;

    /** When its use was last reported, in seconds since the epoch. */
    volatile long reportedAt;

    private OpenKey(Secret secret) {
      this.keyring = new Keyring(secret);
    }
  }

  private final SecretCipher cipher;

  /**
   * Keyed weakly and by identity, so a secret is dropped once no snapshot holds that version of its
   * key.
   */
  private final Cache<AccessKey, OpenKey> open =
      Caffeine.newBuilder().weakKeys().maximumSize(MAX_KEYS).executor(Runnable::run).build();

  UnsealedKeys(SecretCipher cipher) {
    this.cipher = cipher;
  }

  /** Any change to a key creates a new instance, whose secret is decrypted again. */
  OpenKey of(AccessKey key) {
    OpenKey known = open.getIfPresent(key);
    if (known == null) {
      known = new OpenKey(cipher.open(key.sealedSecret(), key.accessKeyId()));
      open.put(key, known);
    }
    return known;
  }
}
