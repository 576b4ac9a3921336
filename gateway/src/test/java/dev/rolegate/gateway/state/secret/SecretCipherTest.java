package dev.rolegate.gateway.state.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import dev.rolegate.s3.signature.Secret;
import org.junit.jupiter.api.Test;

class SecretCipherTest {
  private static final Secret SECRET = new Secret("the secret");

  @Test
  void aSecretOpensOnlyUnderItsMasterKeyAndForItsOwner() {
    Secret masterKey = RandomText.key();
    String sealed = new SecretCipher(masterKey).seal(SECRET, "KEY1");

    assertThat(new SecretCipher(masterKey).open(sealed, "KEY1")).isEqualTo(SECRET);
    assertThatThrownBy(() -> new SecretCipher(masterKey).open(sealed, "KEY2"))
        .isInstanceOf(Problem.class);
    assertThatThrownBy(() -> new SecretCipher(RandomText.key()).open(sealed, "KEY1"))
        .isInstanceOf(Problem.class);
    assertThat(new SecretCipher(masterKey).seal(SECRET, "KEY1")).isNotEqualTo(sealed);
  }

  @Test
  void aMasterKeyIsExactly32Bytes() {
    assertThatThrownBy(() -> new SecretCipher(new Secret("c2hvcnQ=")))
        .hasMessageContaining("32 bytes in base64");
  }
}
