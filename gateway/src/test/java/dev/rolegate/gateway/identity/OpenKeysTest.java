package dev.rolegate.gateway.identity;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.gateway.secret.Vault;
import dev.rolegate.s3.signature.Secret;
import java.lang.ref.WeakReference;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class OpenKeysTest {
  private final Vault vault = new Vault(RandomText.key());
  private final OpenKeys keys = new OpenKeys(vault);

  @Test
  void eachVersionOfAKeyIsOpenedOnceWithItsOwnSecret() {
    AccessKey key = key("KEY", "first");
    OpenKeys.OpenKey open = keys.of(key);

    assertThat(keys.of(key("KEY", "second")).keyring.secret().reveal()).isEqualTo("second");
    assertThat(keys.of(key)).isSameAs(open);
    assertThat(open.keyring.secret().reveal()).isEqualTo("first");
  }

  @Test
  void aSecretIsNotKeptOnceItsKeyIsGone() throws InterruptedException {
    WeakReference<Secret> secret =
        new WeakReference<>(keys.of(key("GONE", "secret")).keyring.secret());

    for (int round = 0; round < 50 && !secret.refersTo(null); round++) {
      System.gc();
      Thread.sleep(10);
      keys.of(key("OTHER" + round, "other"));
    }

    assertThat(secret.get()).isNull();
  }

  private AccessKey key(String accessKeyId, String secret) {
    return new AccessKey(
        Id.random("key"),
        accessKeyId,
        Id.random("user"),
        Id.random("project"),
        vault.seal(new Secret(secret), accessKeyId),
        true,
        Instant.EPOCH,
        null);
  }
}
