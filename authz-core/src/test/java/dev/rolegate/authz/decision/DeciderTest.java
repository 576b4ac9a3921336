package dev.rolegate.authz.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.authz.model.Account;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Resource;
import dev.rolegate.authz.model.Sample;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.model.World;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.authz.role.Role;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DeciderTest {
  private final Sample sample = new Sample();
  private final Project ml = sample.project("ml");

  private String explain(Account account, Permission permission, Resource resource, String key) {
    World world = sample.draft.view();
    Question question = new Question(account, permission, resource, new Keys.One(key));
    return Explanation.of(world, question, new Decider(world, Sample.NOW).decide(question));
  }

  @Test
  void anAllowNamesItsPermit() {
    User alice = sample.user("alice", sample.groupWith("team", Role.STORAGE_VIEWER, ml));

    assertThat(explain(alice, Permission.STORAGE_OBJECTS_DOWNLOAD, sample.bucket(ml, "data"), "k"))
        .isEqualTo("user/alice is in group/team, which has storage.viewer on project/ml");
  }

  @Test
  void anAllowNamesItsRule() {
    Group team = sample.group("team", null);
    Bucket bucket =
        sample.bucket(
            ml,
            "data",
            Sample.rule("pub/*", Role.STORAGE_VIEWER, null),
            Sample.rule("a/*", Role.STORAGE_UPLOADER, team));

    assertThat(
            explain(sample.user("alice", team), Permission.STORAGE_OBJECTS_UPLOAD, bucket, "a/k"))
        .isEqualTo(
            "user/alice is in group/team, which has storage.uploader on \"a/*\" by rule 2 of"
                + " bucket/data");
    assertThat(explain(null, Permission.STORAGE_OBJECTS_DOWNLOAD, bucket, "pub/k"))
        .isEqualTo("everyone has storage.viewer on \"pub/*\" by rule 1 of bucket/data");
  }

  @Test
  void aRefusalNamesThePermissionTheResourceAndTheSmallestRole() {
    assertThat(
            explain(
                sample.user("alice"),
                Permission.STORAGE_OBJECTS_DELETE,
                sample.bucket(ml, "data"),
                "k"))
        .isEqualTo(
            "user/alice lacks storage.objects.delete on bucket/data for the key k;"
                + " the smallest role that has it is storage.object-editor");
  }

  @Test
  void aRuleGivesLittleOnTheBucketItself() {
    Group some = sample.group("some", null);
    Group all = sample.group("all", null);
    Bucket bucket =
        sample.bucket(
            ml,
            "data",
            Sample.rule("a/*", Role.STORAGE_EDITOR, some),
            Sample.rule("*", Role.STORAGE_EDITOR, all));

    assertThat(bucketPermissions(sample.user("alice", some), bucket))
        .containsExactly(Permission.STORAGE_BUCKETS_VIEW);
    assertThat(bucketPermissions(sample.user("bob", all), bucket))
        .containsExactly(Permission.STORAGE_BUCKET_SETTINGS_VIEW, Permission.STORAGE_BUCKETS_VIEW);
  }

  private Stream<Permission> bucketPermissions(Account account, Bucket bucket) {
    Decider decider = new Decider(sample.draft.view(), Sample.NOW);
    return Stream.of(Permission.values())
        .filter(
            permission -> !permission.isAboutKeys() && decider.allows(account, permission, bucket));
  }
}
