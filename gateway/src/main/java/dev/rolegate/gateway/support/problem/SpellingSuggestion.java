package dev.rolegate.gateway.support.problem;

import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Finds the name that a misspelled one was meant to be. */
public final class SpellingSuggestion {
  private static final int MAX_LENGTH = 300;

  private SpellingSuggestion() {}

  /** {@code "; did you mean X?"}, or the empty string if nothing is near. */
  public static String didYouMean(String typed, Stream<String> known) {
    if (typed.length() > MAX_LENGTH) {
      return "";
    }
    String lower = typed.toLowerCase(Locale.ROOT);
    int tolerance = Math.min(3, Math.max(1, typed.length() / 4));
    return known
        .map(name -> Map.entry(name, closeness(lower, name.toLowerCase(Locale.ROOT))))
        .filter(entry -> entry.getValue() <= tolerance)
        .min(
            Map.Entry.<String, Integer>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(entry -> "; did you mean " + entry.getKey() + "?")
        .orElse("");
  }

  /**
   * A name without its qualifier, as {@code uploader} for {@code storage.uploader}, is near too.
   */
  private static int closeness(String typed, String name) {
    return name.endsWith("." + typed) || name.endsWith("/" + typed) ? 1 : edits(typed, name);
  }

  /** Insertions, deletions, replacements and swaps of neighbours. */
  private static int edits(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replace = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replace, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
