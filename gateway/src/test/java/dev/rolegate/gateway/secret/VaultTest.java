package dev.rolegate.gateway.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.s3.signature.Secret;
import org.junit.jupiter.api.Test;

class VaultTest {
  private static final Secret SECRET = new Secret("the secret");

  @Test
  void aSecretOpensOnlyUnderItsMasterKeyAndForItsOwner() {
    Secret masterKey = RandomText.key();
    String sealed = new Vault(masterKey).seal(SECRET, "KEY1");

    assertThat(new Vault(masterKey).open(sealed, "KEY1")).isEqualTo(SECRET);
    assertThatThrownBy(() -> new Vault(masterKey).open(sealed, "KEY2")).isInstanceOf(Problem.class);
    assertThatThrownBy(() -> new Vault(RandomText.key()).open(sealed, "KEY1"))
        .isInstanceOf(Problem.class);
    assertThat(new Vault(masterKey).seal(SECRET, "KEY1")).isNotEqualTo(sealed);
  }

  @Test
  void aMasterKeyIsExactly32Bytes() {
    assertThatThrownBy(() -> new Vault(new Secret("c2hvcnQ=")))
        .hasMessageContaining("32 bytes in base64");
  }
}
