package dev.rolegate.s3.listing;

import dev.rolegate.authz.model.RulePath;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A range of keys that contains some of a caller's keys. The store is asked for nothing outside
 * such ranges.
 *
 * @param start the prefix of all of its keys
 * @param paths the caller's paths that overlap it
 */
record Range(String start, Kind kind, List<RulePath> paths) {
  /** No key can have one, and some stores would resolve it out of the bucket. */
  private static final Pattern DOT_SEGMENT = Pattern.compile("(^|[/\\\\])\\.{1,2}[/\\\\]");

  /** As in {@code home/.*}, whose start would be such a segment by itself. */
  private static final Pattern LAST_DOTS = Pattern.compile("(?<=^|[/\\\\])\\.{1,2}\\z");

  /** In order of precedence, for ranges that have the same start. */
  enum Kind {
    /** Every key in it is the caller's. */
    OPEN,
    /** A {@code ?} mixes the caller's keys with others. */
    MIXED,
    /** It is one key. */
    SINGLE
  }

  /** The ranges of the paths under the prefix, disjoint and in order. */
  static List<Range> of(List<RulePath> paths, String prefix) {
    List<Range> each = new ArrayList<>();
    for (RulePath path : paths) {
      path.under(prefix)
          .filter(start -> !DOT_SEGMENT.matcher(start).find())
          .map(start -> LAST_DOTS.matcher(start).replaceFirst(""))
          .ifPresent(
              start -> {
                Kind kind =
                    path.coversAllUnder(start)
                        ? Kind.OPEN
                        : path.covers(start) ? Kind.SINGLE : Kind.MIXED;
                each.add(new Range(start, kind, new ArrayList<>(List.of(path))));
              });
    }
    each.sort(Comparator.comparing(Range::start, KeyOrder::compare).thenComparing(Range::kind));
    List<Range> apart = new ArrayList<>();
    for (Range range : each) {
      Range last = apart.isEmpty() ? null : apart.get(apart.size() - 1);
      if (last == null || !last.holds(range.start)) {
        apart.add(range);
      } else if (last.kind == Kind.MIXED) {
        last.paths.addAll(range.paths);
      }
    }
    return apart;
  }

  boolean holds(String key) {
    return kind == Kind.SINGLE ? key.equals(start) : key.startsWith(start);
  }

  boolean shows(String key) {
    return holds(key) && (kind != Kind.MIXED || paths.stream().anyMatch(path -> path.covers(key)));
  }

  /** A marker that skips only hidden keys after this hidden one; nothing if only those remain. */
  Optional<String> skipFrom(String hidden) {
    return kind != Kind.MIXED
        ? Optional.of(hidden).filter(key -> kind == Kind.OPEN)
        : paths.stream().flatMap(path -> skipFrom(hidden, path).stream()).min(KeyOrder::compare);
  }

  private static Optional<String> skipFrom(String hidden, RulePath path) {
    int[] wanted = path.text().codePoints().toArray();
    Optional<String> nextAtWildcard = Optional.empty();
    int at = 0;
    for (int codePoint : wanted) {
      if (at == hidden.length()) {
        return Optional.of(hidden);
      }
      int found = hidden.codePointAt(at);
      int next = at + Character.charCount(found);
      if (codePoint == '?') {
        nextAtWildcard = Optional.of(KeyOrder.past(hidden.substring(0, next)));
        if (found == '/') {
          break;
        }
      } else if (found < codePoint) {
        return Optional.of(KeyOrder.before(hidden.substring(0, at), codePoint));
      } else if (found > codePoint) {
        break;
      }
      at = next;
    }
    return nextAtWildcard;
  }
}
