package dev.rolegate.it.roles;

import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.nio.file.Files;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** The documented tables, from which the expected outcomes come. */
final class Tables {
  private static final List<List<String>> ROLES = read("roles.tsv");
  private static final List<List<String>> OPERATIONS = read("operations.tsv");

  private Tables() {}

  static boolean grants(String role, String permission) {
    int column = ROLES.get(0).indexOf(role);
    return ROLES.stream()
        .filter(row -> row.get(0).equals(permission))
        .findFirst()
        .orElseThrow()
        .get(column)
        .equals("y");
  }

  static List<String> needs(String operation) {
    String cell =
        OPERATIONS.stream()
            .filter(row -> row.get(0).equals(operation))
            .findFirst()
            .orElseThrow()
            .get(1);
    return Pattern.compile("storage\\.[a-z.-]+")
        .matcher(cell)
        .results()
        .map(MatchResult::group)
        .toList();
  }

  /**
   * Without the older names of the lifecycle calls, which are the same requests, and forms, which
   * the SDK cannot send.
   */
  static List<String> supportedOperations() {
    return OPERATIONS.stream()
        .skip(1)
        .filter(row -> !row.get(2).equals("refuse"))
        .map(row -> row.get(0))
        .filter(name -> !name.matches("(Get|Put)BucketLifecycle|PostObject"))
        .toList();
  }

  private static List<List<String>> read(String name) {
    return Unchecked.get(() -> Files.readAllLines(Scratch.PROJECT.resolve("docs").resolve(name)))
        .stream()
        .map(line -> List.of(line.split("\t", -1)))
        .toList();
  }
}
