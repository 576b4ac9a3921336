package dev.rolegate.gateway.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.s3.signature.Keyring;
import dev.rolegate.s3.signature.Secret;

/** The keys in use, with their secrets opened. Safe for many threads. */
final class UnsealedKeys {
  private static final int MAX_KEYS = 250_000;

  /** What is worth keeping of one version of a key. */
  static final class OpenKey {
    final Keyring keyring;

    /** When its use was last reported, in seconds since the epoch. */
    volatile long reportedAt;

    private OpenKey(Secret secret) {
      this.keyring = new Keyring(secret);
    }
  }

  private final SecretCipher cipher;

  /** By identity, and weakly: a secret goes once no world holds that version of its key. */
  private final Cache<AccessKey, OpenKey> open =
      Caffeine.newBuilder().weakKeys().maximumSize(MAX_KEYS).executor(Runnable::run).build();

  UnsealedKeys(SecretCipher cipher) {
    this.cipher = cipher;
  }

  /** Any change to a key makes another instance of it, which is opened afresh. */
  OpenKey of(AccessKey key) {
    OpenKey known = open.getIfPresent(key);
    if (known == null) {
      known = new OpenKey(cipher.open(key.sealedSecret(), key.accessKeyId()));
      open.put(key, known);
    }
    return known;
  }
}
