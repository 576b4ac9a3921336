package dev.rolegate.authz.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A {@link Table} with many values to a key, in the order of their arrival. */
final class Index<K, V> {
  private final Table<K, List<V>> lists;

  /** The keys whose lists no fork can see, and which may therefore change in place. */
  private Set<K> unshared = new HashSet<>();

  Index() {
    lists = new Table<>();
  }

  /** Forks {@code origin}. */
  Index(Index<K, V> origin) {
    lists = new Table<>(origin.lists);
    origin.unshared = new HashSet<>();
  }

  List<V> get(K key) {
    List<V> values = lists.get(key);
    return values == null ? List.of() : Collections.unmodifiableList(values);
  }

  /** Adds the value if {@code present}, and otherwise removes it. */
  void set(K key, V value, boolean present) {
    List<V> values = lists.get(key);
    boolean wasShared = unshared.add(key);
    if (values == null || wasShared) {
      values = new ArrayList<>(get(key));
    }
    if (present) {
      values.add(value);
    } else {
      // By identity, which spares a look at each value of a long list.
      values.removeIf(each -> each == value);
    }
    lists.set(key, values, !values.isEmpty());
  }
}
