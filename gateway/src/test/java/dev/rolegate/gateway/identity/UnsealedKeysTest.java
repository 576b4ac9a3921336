package dev.rolegate.gateway.identity;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.s3.signature.Secret;
import java.lang.ref.WeakReference;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class UnsealedKeysTest {
  private final SecretCipher cipher = new SecretCipher(RandomText.key());
  private final UnsealedKeys keys = new UnsealedKeys(cipher);

  @Test
  void eachVersionOfAKeyIsOpenedOnceWithItsOwnSecret() {
    AccessKey key = key("KEY", "first");
    UnsealedKeys.OpenKey open = keys.of(key);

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
        cipher.seal(new Secret(secret), accessKeyId),
        true,
        Instant.EPOCH,
        null);
  }
}
