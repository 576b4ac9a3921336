package dev.rolegate.authz.decision;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Sample;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.role.Role;
import org.junit.jupiter.api.Test;

class DelegationTest {
  private final Sample sample = new Sample();
  private final Project ml = sample.project("ml");
  private final Project web = sample.project("web");
  private final User lead = sample.user("lead", sample.groupWith("leads", Role.ADMIN, ml));
  private final Delegation delegation =
      new Delegation(new Decider(sample.draft.view(), Sample.NOW));

  @Test
  void aGroupsReachCountsPermitsAndRules() {
    Group inside = sample.groupWith("inside", Role.EDITOR, sample.bucket(ml, "data"));
    Group byPermit = sample.groupWith("by-permit", Role.STORAGE_OBJECT_LISTER, web);
    Group byRule = sample.group("by-rule", null);
    sample.bucket(web, "site", Sample.rule("a", Role.STORAGE_OBJECT_VIEWER, byRule));

    assertThat(delegation.administersReachOf(lead, inside)).isTrue();
    assertThat(delegation.administersReachOf(lead, byPermit)).isFalse();
    assertThat(delegation.administersReachOf(lead, byRule)).isFalse();
    assertThat(delegation.administersReachOf(lead, sample.user("near", inside))).isTrue();
    assertThat(delegation.administersReachOf(lead, sample.user("far", inside, byRule))).isFalse();
  }

  @Test
  void onlyAdminsOfTheFirstTenantAreOperators() {
    Sample other = new Sample(sample.draft, "other");

    assertThat(delegation.isOperator(sample.user("root", sample.founding.admins()))).isTrue();
    assertThat(delegation.isOperator(other.user("root", other.founding.admins()))).isFalse();
    assertThat(delegation.isOperator(lead)).isFalse();
  }

  @Test
  void anAdminCountsOnlyWithAKeyThatLasts() {
    Tenant tenant = sample.founding.tenant();
    User root = sample.user("root", sample.founding.admins());
    sample.key(lead, "LEAD", true, null);
    sample.key(root, "INACTIVE", false, null);
    sample.key(root, "EXPIRING", true, Sample.NOW.plusSeconds(1));
    User visitor = sample.user("visitor");
    sample.draft.put(
        Membership.of(sample.founding.admins(), visitor).until(Sample.NOW.plusSeconds(1)));
    sample.key(visitor, "VISITOR", true, null);
    assertThat(delegation.hasLastingAdmin(tenant)).isFalse();

    sample.key(root, "WORKING", true, null);
    assertThat(delegation.hasLastingAdmin(tenant)).isTrue();

    sample.draft.put(new User(root.id(), root.tenantId(), root.name(), true));
    assertThat(delegation.hasLastingAdmin(tenant)).isFalse();
  }
}
