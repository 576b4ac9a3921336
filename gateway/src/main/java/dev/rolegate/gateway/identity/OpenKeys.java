package dev.rolegate.gateway.identity;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.s3.signature.Keyring;
import dev.rolegate.s3.signature.Secret;

/** The keys in use, with their secrets opened. Safe for many threads. */
final class OpenKeys {
  private static final int MAX_KEYS = 250_000;

  /** What is worth keeping of one version of a key. */
  static final class OpenKey {
    final AccessKey key;
    final Keyring keyring;

    /** When its use was last reported, in seconds since the epoch. */
    volatile long reportedAt;

    private OpenKey(AccessKey key, Secret secret) {
      this.key = key;
      this.keyring = new Keyring(secret);
    }
  }

  private final Vault vault;
  private final Cache<String, OpenKey> open =
      Caffeine.newBuilder().maximumSize(MAX_KEYS).executor(Runnable::run).build();

  OpenKeys(Vault vault) {
    this.vault = vault;
  }

  /** Any change to a key makes another instance of it, which is opened afresh. */
  @SuppressWarnings("ReferenceEquality")
  OpenKey of(AccessKey key) {
    OpenKey known = open.getIfPresent(key.accessKeyId());
    if (known == null || known.key != key) {
      known = new OpenKey(key, vault.open(key.sealedSecret(), key.accessKeyId()));
      open.put(key.accessKeyId(), known);
    }
    return known;
  }
}
