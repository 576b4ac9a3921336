package dev.rolegate.it.roles;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ReadmeTableIT {
  private static final List<String> COLUMNS =
      List.of(
          "storage.objects.list",
          "storage.objects.download",
          "storage.objects.upload",
          "storage.objects.delete",
          "storage.bucket-settings.view",
          "storage.bucket-settings.modify",
          "storage.buckets.create",
          "storage.bucket-policies.modify",
          "iam.permits.create");

  @Test
  void theReadmesRoleTableIsTrue() throws IOException {
    assertThat(Files.readAllLines(Scratch.PROJECT.resolve("README.md")))
        .filteredOn(line -> line.startsWith("| `"))
        .hasSize(11)
        .allSatisfy(
            line -> {
              List<String> cells =
                  Stream.of(line.split("\\|", -1))
                      .map(cell -> cell.strip().replace("`", ""))
                      .toList();
              assertThat(cells.subList(2, cells.size() - 1))
                  .isEqualTo(
                      COLUMNS.stream()
                          .map(permission -> Tables.grants(cells.get(1), permission) ? "✓" : "")
                          .toList());
            });
  }
}
