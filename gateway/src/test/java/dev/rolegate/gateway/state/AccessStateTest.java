package dev.rolegate.gateway.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.authz.model.AccessKey;
import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Founding;
import dev.rolegate.authz.model.Group;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Membership;
import dev.rolegate.authz.model.Permit;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.model.Rule;
import dev.rolegate.authz.model.RulePath;
import dev.rolegate.authz.model.ServiceAccount;
import dev.rolegate.authz.model.ServiceResource;
import dev.rolegate.authz.model.Tenant;
import dev.rolegate.authz.model.User;
import dev.rolegate.authz.role.Role;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AccessStateTest {
  private static final Instant NOW = Instant.parse("2026-01-02T03:04:05.678Z");

  @TempDir Path folder;

  private Database open() {
    return Database.openSqlite(folder.resolve("a b?c.db"));
  }

  private void execute(String sql) throws SQLException {
    try (Connection connection =
        DriverManager.getConnection("jdbc:sqlite:" + folder.resolve("a b?c.db").toUri())) {
      connection.createStatement().execute(sql);
    }
  }

  /** One of every entity, with every optional field set. */
  private static Group populate(Draft draft) {
    Founding founding = Founding.ofTenant(draft, "acme");
    Id tenant = founding.tenant().id();
    Project project = founding.project();
    Group group = draft.put(new Group(Kind.GROUP.newId(), tenant, project.id(), "team"));
    User user = draft.put(new User(Kind.USER.newId(), tenant, "o'hara@example.com", true));
    draft.put(new ServiceAccount(Kind.SERVICE_ACCOUNT.newId(), tenant, project.id(), "job"));
    draft.put(new Membership(Id.random("membership"), group.id(), user.id(), NOW));
    draft.put(Permit.of(group, Role.EDITOR, new ServiceResource(project, "compute.disks", "d")));
    draft.put(
        new AccessKey(Id.random("key"), "KEY", user.id(), project.id(), "sealed", false, NOW, NOW));
    List<RulePath> paths = List.of(new RulePath("'\"; DROP TABLE buckets; 表?*"));
    List<Role> roles = List.of(Role.STORAGE_VIEWER);
    draft.put(
        Bucket.in(project, "data", NOW)
            .withPolicy(
                new Policy(
                    List.of(new Rule(paths, roles, group.id()), new Rule(paths, roles, null))))
            .withDeletion(new Bucket.Deletion(NOW, true)));
    return group;
  }

  @Test
  void whatWasAddedChangedAndRemovedLoadsAsItWas() {
    try (Database database = open()) {
      AccessState state = new AccessState(database);
      Group group = state.change(AccessStateTest::populate);
      assertThat(new AccessState(database).world().entities())
          .hasSize(17)
          .containsExactlyInAnyOrderElementsOf(state.world().entities());

      state.change(
          draft -> {
            draft.remove(group);
            return group;
          });
      assertThat(new AccessState(database).world().entities())
          .hasSize(14)
          .containsExactlyInAnyOrderElementsOf(state.world().entities());
    }
  }

  @Test
  void aChangeThatTheDatabaseRefusesLeavesNothingAnywhere() throws SQLException {
    try (Database database = open()) {
      AccessState state = new AccessState(database);
      execute(
          "CREATE TRIGGER refuse BEFORE INSERT ON buckets BEGIN SELECT RAISE(ABORT, 'full'); END");

      assertThatThrownBy(() -> state.change(AccessStateTest::populate))
          .hasMessageContaining("full");

      assertThat(state.world().entities()).isEmpty();
      assertThat(new AccessState(database).world().entities()).isEmpty();
    }
  }

  @Test
  void aChangeBuildsOnWhatAnotherProcessStored() {
    try (Database one = open();
        Database other = open()) {
      AccessState first = new AccessState(one);
      AccessState second = new AccessState(other);

      first.change(draft -> Founding.ofTenant(draft, "a"));
      second.change(draft -> Founding.ofTenant(draft, "b"));
      first.refresh();

      assertThat(List.of(first, second))
          .allSatisfy(
              state ->
                  assertThat(state.world().tenants()).map(Tenant::name).containsOnly("a", "b"));
    }
  }

  @Test
  void aDatabaseFromANewerVersionIsNotOpened() throws SQLException {
    open().close();
    execute(
        "INSERT INTO flyway_schema_history (installed_rank, version, description, type, script,"
            + " installed_by, execution_time, success) VALUES (999, '999', 'x', 'SQL', 'x', '', 0,"
            + " 1)");

    assertThatThrownBy(this::open).hasMessageContaining("a newer version of Rolegate");
  }
}
