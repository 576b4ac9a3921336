package dev.rolegate.authz.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.authz.decision.Keys;
import dev.rolegate.authz.decision.Question;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class UserPathTest {
  private final Sample sample = new Sample();
  private final Group staff = sample.group("staff", null);
  private final User ann = sample.user("ann", staff);
  private final Bucket home =
      sample.bucket(
          sample.founding.project(),
          "home",
          new Rule(
              List.of(new RulePath("{user}/literal")),
              List.of(Role.STORAGE_VIEWER),
              staff.id(),
              List.of(
                  new UserPath("{user}/*"),
                  new UserPath("ids/{user_id}"),
                  new UserPath("x".repeat(1000) + "/{user_id}"))));

  private boolean downloads(Account account, String key) {
    return new Decider(sample.draft.view(), Sample.NOW)
        .decide(new Question(account, Permission.STORAGE_OBJECTS_DOWNLOAD, home, new Keys.One(key)))
        .allowed();
  }

  @Test
  void aUserGetsTheirOwnPathsAndAPlainPathKeepsItsMeaning() {
    User other = sample.user("anna", staff);
    assertThat(List.of("ann/k", "ids/" + ann.id(), "{user}/literal"))
        .allMatch(key -> downloads(ann, key));
    assertThat(List.of("anna/k", "Ann/k", "ann", "ids/" + other.id(), "{user}/k"))
        .noneMatch(key -> downloads(ann, key));
    assertThat(downloads(sample.user("outsider"), "outsider/k")).isFalse();
  }

  @Test
  void aServiceAccountGetsOnlyThePlainPaths() {
    Account job =
        sample.draft.put(
            new ServiceAccount(
                Kind.SERVICE_ACCOUNT.newId(),
                sample.tenantId(),
                sample.founding.project().id(),
                "ann"));
    sample.draft.put(Membership.of(staff, job));
    assertThat(downloads(job, "ann/k")).isFalse();
    assertThat(
            new Decider(sample.draft.view(), Sample.NOW)
                .pathsByRules(job, Permission.STORAGE_OBJECTS_LIST, home))
        .containsExactly(new RulePath("{user}/literal"));
  }

  /** A name is put into a path as it is, which is safe only while it can hold none of these. */
  @ParameterizedTest
  @ValueSource(strings = {"a*", "a?", "a/b", "a{user_id}", "a\\b", ".."})
  void noNameHasAMeaningInAPath(String name) {
    assertThatThrownBy(() -> sample.user(name)).isInstanceOf(ModelException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"home/*", "{usr}/*", "{user}/{team}/*", "${user}/*", "{User}/*", "*/{user}", ""})
  void aPathThatIsNotEachUsersOwnIsRefused(String text) {
    assertThatThrownBy(() -> new UserPath(text)).isInstanceOf(ModelException.class);
  }

  @Test
  void anAnonymousRuleHasNone() {
    assertThatThrownBy(
            () ->
                new Rule(
                    List.of(),
                    List.of(Role.STORAGE_VIEWER),
                    null,
                    List.of(new UserPath("{user}/*"))))
        .hasMessageContaining("need a group");
  }
}
