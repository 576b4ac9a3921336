package dev.rolegate.authz.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.authz.role.Role;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RulePathTest {
  @ParameterizedTest
  @CsvSource({
    "team/*, team/a, true",
    "team/*, team/, true",
    "team/*, team/a/b, true",
    "team/*, team-x/a, false",
    "team/*, team, false",
    "team/a, team/a, true",
    "team/a, team/ab, false",
    "t?/*, t1/a, true",
    "t?/*, t😀/a, true",
    "t??/*, t😀/a, false",
    "t?/*, t//a, false",
    "t?, t, false",
    "a.c, abc, false",
    "*, anything/at/all, true"
  })
  void coversKeys(String path, String key, boolean covered) {
    assertThat(new RulePath(path).covers(key)).isEqualTo(covered);
  }

  @ParameterizedTest
  @CsvSource({"team/*, team/, true", "team/*, team, false", "team/a, team/a, false", "*, '', true"})
  void coversAPrefixOnlyIfItCoversEveryKeyUnderIt(String path, String prefix, boolean covered) {
    assertThat(new RulePath(path).coversAllUnder(prefix)).isEqualTo(covered);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "*/a", "a**", "a\0", "a\ud83d*"})
  void refusesMalformedPaths(String path) {
    assertThatThrownBy(() -> new RulePath(path)).isInstanceOf(ModelException.class);
  }

  @Test
  void limitsAreCountedInBytesPathsAndRules() {
    RulePath longest = new RulePath("é".repeat(512));
    assertThatThrownBy(() -> new RulePath("é".repeat(512) + "*"))
        .hasMessageContaining("1024 bytes");

    List<Role> roles = List.of(Role.STORAGE_VIEWER);
    Rule widest = new Rule(Collections.nCopies(100, longest), roles, null);
    assertThatThrownBy(() -> new Rule(Collections.nCopies(101, longest), roles, null))
        .hasMessageContaining("100 paths");

    assertThat(new Policy(Collections.nCopies(1000, widest)).rules()).hasSize(1000);
    assertThatThrownBy(() -> new Policy(Collections.nCopies(1001, widest)))
        .hasMessageContaining("1000 rules");
  }

  @Test
  void rulesTakeDataRolesOnlyAndAnonymousOnesOnlyReadingRoles() {
    List<RulePath> all = List.of(new RulePath("*"));
    assertThatThrownBy(() -> new Rule(all, List.of(Role.STORAGE_UPLOADER), null))
        .hasMessageContaining("an anonymous rule cannot give storage.uploader");
    assertThatThrownBy(() -> new Rule(all, List.of(Role.STORAGE_BUCKET_POLICY_EDITOR), new Id("g")))
        .hasMessageContaining("cannot give storage.bucket-policy-editor");
  }
}
