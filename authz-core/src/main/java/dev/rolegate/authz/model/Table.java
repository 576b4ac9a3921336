package dev.rolegate.authz.model;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A map that its forks share until one of them writes, so a change copies only what it touches. */
final class Table<K, V> {
  private Map<K, V> rows;
  private boolean shared;

  Table() {
    rows = new HashMap<>();
  }

  /** Forks {@code origin}. */
  Table(Table<K, V> origin) {
    rows = origin.rows;
    shared = true;
    origin.shared = true;
  }

  @Nullable V get(K key) {
    return rows.get(key);
  }

  Collection<V> values() {
    return Collections.unmodifiableCollection(rows.values());
  }

  /** Puts the row if {@code present}, and otherwise removes it. */
  void set(K key, V value, boolean present) {
    if (shared) {
      rows = new HashMap<>(rows);
      shared = false;
    }
    if (present) {
      rows.put(key, value);
    } else {
      rows.remove(key);
    }
  }
}
