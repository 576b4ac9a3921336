package dev.rolegate.authz.role;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RoleTest {
  private static List<List<String>> table() throws IOException {
    return Files.readAllLines(Path.of("../docs/roles.tsv")).stream()
        .map(line -> List.of(line.split("\t", -1)))
        .toList();
  }

  @Test
  void everyCellOfTheRoleTableHolds() throws IOException {
    List<List<String>> table = table();
    List<String> header = table.get(0);
    assertThat(header.subList(2, header.size()))
        .hasSize(15)
        .containsExactlyInAnyOrderElementsOf(Stream.of(Role.values()).map(Role::id).toList());
    assertThat(table.stream().skip(1).map(row -> row.get(0)))
        .hasSize(212)
        .containsExactlyElementsOf(Stream.of(Permission.values()).map(Permission::id).toList());

    for (List<String> row : table.subList(1, table.size())) {
      Permission permission = Permission.named(row.get(0)).orElseThrow();
      for (int column = 2; column < header.size(); column++) {
        Role role = Role.named(header.get(column)).orElseThrow();
        assertThat(role.grants(permission) ? "y" : "-")
            .as("%s in %s", permission, role)
            .isEqualTo(row.get(column));
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void aRoleRepeatsNothingThatItsSubRolesGive(Role role) {
    assertThat(OwnPermissions.of(role))
        .isNotEmpty()
        .noneMatch(permission -> role.subRoles().stream().anyMatch(sub -> sub.grants(permission)));
  }

  @Test
  void adminIncludesEveryRoleAndAloneCreatesPermits() {
    assertThat(Role.values()).allMatch(Role.ADMIN::includes);
    assertThat(Role.values())
        .filteredOn(role -> role.grants(Permission.IAM_PERMITS_CREATE))
        .containsExactly(Role.ADMIN);
  }

  @ParameterizedTest
  @CsvSource({
    "storage.objects.download, storage.object-viewer",
    "storage.objects.list, storage.object-lister",
    "storage.objects.upload, storage.uploader",
    "storage.objects.delete, storage.object-editor",
    "storage.buckets.view, storage.viewer",
    "storage.buckets.create, storage.editor",
    "storage.bucket-policies.modify, storage.bucket-policy-editor",
    "compute.instances.stop, editor",
    "iam.permits.create, admin"
  })
  void theSmallestRoleGivesTheLeastBesides(String permission, String role) {
    assertThat(Role.smallestWith(Permission.named(permission).orElseThrow()).id()).isEqualTo(role);
  }
}
