package dev.rolegate.authz.model;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A copy-on-write map. It is split into shards that its forks share, and a change copies only the
 * shards that it touches.
 */
final class Table<K, V> {
  private static final int SHARD_BITS = 8;

  private List<Map<K, V>> shards;

  /**
   * The shards that only this table holds. While there are none, the list of shards is shared too.
   */
  private final BitSet own = new BitSet(0);

  Table() {
    shards = new ArrayList<>(Collections.nCopies(1 << SHARD_BITS, Map.of()));
  }

  /**
   * Forks {@code origin}. Its shards are frozen, which makes them smaller and a step quicker to
   * search. A snapshot owns none, so any thread may fork it.
   */
  Table(Table<K, V> origin) {
    shards = origin.shards;
    origin.own.stream().forEach(shard -> shards.set(shard, Map.copyOf(shards.get(shard))));
    origin.own.clear();
  }

  @Nullable V get(K key) {
    return shards.get(shardOf(key)).get(key);
  }

  List<V> values() {
    List<V> values = new ArrayList<>();
    shards.forEach(shard -> values.addAll(shard.values()));
    return Collections.unmodifiableList(values);
  }

  /** Puts the row if {@code present}, and otherwise removes it. */
  void set(K key, V value, boolean present) {
    int shard = shardOf(key);
    if (!own.get(shard)) {
      shards = own.isEmpty() ? new ArrayList<>(shards) : shards;
      shards.set(shard, new HashMap<>(shards.get(shard)));
      own.set(shard);
    }
    if (present) {
      shards.get(shard).put(key, value);
    } else {
      shards.get(shard).remove(key);
    }
  }

  /** Uses different bits of the hash than the shard's own map does. */
  private static int shardOf(Object key) {
    return (key.hashCode() * 0x9e3779b9) >>> (Integer.SIZE - SHARD_BITS);
  }
}
