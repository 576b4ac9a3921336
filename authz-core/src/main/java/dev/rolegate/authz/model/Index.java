package dev.rolegate.authz.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A {@link Table} with many values for each key, in insertion order. */
final class Index<K, V> {
  /**
   * Lists up to this length are copied on each change. Most are this short, and immutable lists use
   * the least memory.
   */
  private static final int SHORT = 16;

  private final Table<K, List<V>> lists;

  /** The long lists that no fork can see, and which may therefore change in place. */
  private Map<K, List<V>> unshared = new HashMap<>();

  Index() {
    lists = new Table<>();
  }

  /** Forks {@code origin}. */
  Index(Index<K, V> origin) {
    lists = new Table<>(origin.lists);
    origin.unshared = new HashMap<>();
  }

  List<V> get(K key) {
    List<V> values = lists.get(key);
    return values == null ? List.of() : values;
  }

  /** Adds the value if {@code present}, and otherwise removes that very instance. */
  void set(K key, V value, boolean present) {
    List<V> own = unshared.get(key);
    List<V> values = own != null ? own : new ArrayList<>(get(key));
    if (present) {
      values.add(value);
    } else {
      values.removeIf(each -> each == value);
    }
    if (values.size() <= SHORT) {
      unshared.remove(key);
      lists.set(key, List.copyOf(values), !values.isEmpty());
    } else if (own == null) {
      unshared.put(key, values);
      lists.set(key, Collections.unmodifiableList(values), true);
    }
  }
}
