package dev.rolegate.authz.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.authz.role.Role;
import java.util.List;
import org.junit.jupiter.api.Test;

class DraftTest {
  private final Sample sample = new Sample();
  private final Draft draft = sample.draft;
  private final Project ml = sample.project("ml");

  @Test
  void aTenantStartsWithAGroupForEachGeneralRole() {
    World world = draft.view();
    assertThat(world.permitsOn(sample.tenantId()))
        .map(permit -> world.get(Group.class, permit.groupId()).name() + " " + permit.role())
        .containsExactly("auditors auditor", "viewers viewer", "editors editor", "admins admin");
  }

  @Test
  void aSnapshotIgnoresLaterChangesOfItsDraftAndOfOthers() {
    Group group = sample.group("team", null);
    User alice = sample.user("alice", group);
    World snapshot = draft.snapshot();

    sample.user("bob", group);
    new Draft(snapshot).remove(alice);

    assertThat(snapshot.membersOf(group.id()))
        .map(Membership::accountId)
        .containsExactly(alice.id());
    assertThat(snapshot.user(sample.tenantId(), "bob")).isEmpty();
    assertThat(draft.view().membersOf(group.id())).hasSize(2);
  }

  @Test
  void removingAGroupRemovesItsMembershipsPermitsAndRules() {
    Group group = sample.groupWith("team", Role.VIEWER, ml);
    draft.put(Permit.of(group, Role.ADMIN, group));
    User alice = sample.user("alice", group);
    Rule open = Sample.rule("pub/*", Role.STORAGE_VIEWER, null);
    sample.bucket(ml, "data", Sample.rule("*", Role.STORAGE_EDITOR, group), open);

    draft.remove(group);

    World world = draft.view();
    assertThat(world.membershipsOf(alice.id())).isEmpty();
    assertThat(world.permitsOn(ml.id())).isEmpty();
    assertThat(world.bucket("data").orElseThrow().policy().rules()).containsExactly(open);
  }

  @Test
  void aNewResourceUnderAnOldNameInheritsNothing() {
    Bucket old = sample.bucket(ml, "data");
    Group group = sample.groupWith("team", Role.ADMIN, old);
    User alice = sample.user("alice", group);
    sample.key(alice, "ALICE", true, null);

    draft.remove(old);
    draft.remove(alice);

    assertThat(draft.view().permitsOn(sample.bucket(ml, "data").id())).isEmpty();
    assertThat(draft.view().membershipsOf(sample.user("alice").id())).isEmpty();
    assertThat(draft.view().permitsOf(group.id())).isEmpty();
    assertThat(draft.view().accessKey("ALICE")).isEmpty();
  }

  @Test
  void nothingLinksAcrossTenantsAndBucketNamesAreGlobal() {
    Sample other = new Sample(draft, "other");
    Group theirs = other.group("team", null);
    Bucket bucket = sample.bucket(ml, "data");

    assertThatThrownBy(() -> draft.put(Permit.of(theirs, Role.VIEWER, bucket)))
        .hasMessageContaining("across tenants");
    assertThatThrownBy(() -> sample.user("alice", theirs)).hasMessageContaining("across tenants");
    assertThatThrownBy(
            () -> sample.bucket(ml, "more", Sample.rule("*", Role.STORAGE_VIEWER, theirs)))
        .hasMessageContaining("across tenants");
    assertThatThrownBy(() -> other.bucket(other.founding.project(), "data"))
        .hasMessageContaining("is taken");
    assertThat(ResourceNames.resolve(draft.view(), other.tenantId(), "bucket/data")).isEmpty();
    assertThat(ResourceNames.resolve(draft.view(), other.tenantId(), bucket.id().value()))
        .isEmpty();
  }

  @Test
  void aProjectsGroupReachesNothingOutsideIt() {
    Group group = sample.group("ml-team", ml);
    Project web = sample.project("web");

    assertThatThrownBy(() -> draft.put(Permit.of(group, Role.VIEWER, sample.founding.tenant())))
        .hasMessageContaining("lies outside");
    assertThatThrownBy(
            () -> sample.bucket(web, "site", Sample.rule("*", Role.STORAGE_VIEWER, group)))
        .hasMessageContaining("lies outside");
  }

  @Test
  void everyResourceResolvesFromItsName() {
    List<Resource> resources =
        List.of(
            sample.founding.tenant(),
            ml,
            sample.bucket(ml, "data"),
            sample.group("team", null),
            sample.user("alice@example.com"),
            draft.put(
                new ServiceAccount(
                    Kind.SERVICE_ACCOUNT.newId(), sample.tenantId(), ml.id(), "ingest")),
            new ServiceResource(ml, "compute.instances", "trainer"));
    World world = draft.view();

    List<String> names =
        resources.stream().map(resource -> ResourceNames.of(world, resource)).toList();

    assertThat(names)
        .containsExactly(
            "tenant",
            "project/ml",
            "bucket/data",
            "group/team",
            "user/alice@example.com",
            "service-account/ml/ingest",
            "project/ml/compute.instances/trainer");
    assertThat(names)
        .map(name -> ResourceNames.resolve(world, sample.tenantId(), name).orElseThrow())
        .isEqualTo(resources);
    assertThatThrownBy(() -> ResourceNames.resolve(world, sample.tenantId(), "data"))
        .hasMessageContaining("bucket/B");
  }
}
