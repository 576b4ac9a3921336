package dev.rolegate.s3.listing;

import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Finds the uploads that a narrowed listing misses on MinIO. MinIO treats a prefix as a whole key,
 * and without a prefix it lists all uploads in one page, by age. So unless a prefix has been seen
 * to work, that page is requested. If it holds uploads of the caller's, one more call shows whether
 * a prefix would have found them.
 */
final class UploadsWithoutPrefix {
  private enum Step {
    WALKING,
    LISTING_ALL,
    TRYING_A_PREFIX,
    DONE
  }

  private final NavigableMap<String, Range> ranges = new TreeMap<>(KeyOrder::compare);
  private final Position start;

  /** The caller's uploads. Those of one key are in the store's order. */
  private final Map<Position, Entry> uploads = new LinkedHashMap<>();

  private Step step;
  private String prefixToTry = "";

  UploadsWithoutPrefix(List<Range> all, Position start) {
    all.forEach(range -> ranges.put(range.start(), range));
    this.start = start;
    this.step =
        all.stream()
                .anyMatch(range -> range.kind() != Range.Kind.SINGLE && !range.start().isEmpty())
            ? Step.WALKING
            : Step.DONE;
  }

  /** Records a page of the prefix listing. */
  void note(Range range, StorePage page) {
    if (step == Step.WALKING && goesBeyond(range.start(), page)) {
      finish();
    } else if (step == Step.WALKING) {
      keep(page);
    }
  }

  /** The next call, once the walk is over. */
  Optional<Map<String, String>> nextCall() {
    step = step == Step.WALKING ? Step.LISTING_ALL : step;
    return switch (step) {
      case LISTING_ALL -> Optional.of(Map.of("uploads", "", "max-uploads", "1000"));
      case TRYING_A_PREFIX ->
          Optional.of(Map.of("uploads", "", "max-uploads", "1000", "prefix", prefixToTry));
      case WALKING, DONE -> Optional.empty();
    };
  }

  boolean isAsking() {
    return step == Step.LISTING_ALL || step == Step.TRYING_A_PREFIX;
  }

  /**
   * Reads the response. If the prefix listing missed uploads, returns all that follow the start, in
   * order.
   */
  Optional<List<Entry>> take(StorePage page) {
    if (step == Step.LISTING_ALL) {
      keep(page);
      prefixToTry =
          uploads.keySet().stream()
              .map(Position::key)
              .filter(key -> !ranges.containsKey(key))
              .findFirst()
              .map(ranges::floorKey)
              .orElse("");
      if (!prefixToTry.isEmpty()) {
        step = Step.TRYING_A_PREFIX;
        return Optional.empty();
      }
    }
    boolean missed =
        step == Step.TRYING_A_PREFIX && !page.truncated() && !goesBeyond(prefixToTry, page);
    Optional<List<Entry>> all = missed ? Optional.of(afterStart()) : Optional.empty();
    finish();
    return all;
  }

  int chars() {
    return uploads.values().stream().mapToInt(Entry::chars).sum();
  }

  private void keep(StorePage page) {
    for (Entry entry : page.entries()) {
      Map.Entry<String, Range> nearest = ranges.floorEntry(entry.name());
      if (!entry.isFolder() && nearest != null && nearest.getValue().shows(entry.name())) {
        uploads.remove(entry.position());
        uploads.put(entry.position(), entry);
      }
    }
  }

  /** If the marker's upload has ended, its key's others are listed again rather than skipped. */
  private List<Entry> afterStart() {
    List<Entry> sorted =
        uploads.values().stream()
            .filter(
                entry ->
                    entry.name().equals(start.key())
                        ? !start.id().isEmpty()
                        : KeyOrder.compare(entry.name(), start.key()) > 0)
            .sorted(Comparator.comparing(Entry::name, KeyOrder::compare))
            .toList();
    return sorted.subList(
        sorted.stream().map(Entry::position).toList().indexOf(start) + 1, sorted.size());
  }

  private void finish() {
    step = Step.DONE;
    uploads.clear();
  }

  private static boolean goesBeyond(String prefix, StorePage page) {
    return page.entries().stream().anyMatch(entry -> !entry.name().equals(prefix));
  }
}
