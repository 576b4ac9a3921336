package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.UnconfirmedCopies;
import dev.rolegate.gateway.store.StoreObjects;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tracks copies that may be out of date. If the source changes during a copy, the copy gets the
 * later timestamp, so comparing times would never replace it. Each copy is therefore recorded in
 * the database before the store may commit it, and removed once the source is seen unchanged. Its
 * ETag distinguishes it from a client's later write. Shared by the workers of one run.
 */
final class CopyJournal {
  private static final int MAX_KEYS = 10_000;
  private static final int MAX_ETAGS_PER_KEY = 16;

  private final Id transferId;
  private final UnconfirmedCopies table;
  private final Map<String, Set<String>> etags;
  private final Set<String> unsaved = ConcurrentHashMap.newKeySet();

  /** Blocks. */
  CopyJournal(TransferRun run) {
    this.transferId = run.transfer.id();
    this.table = run.services.acts().transfers().unconfirmedCopies();
    this.etags = new ConcurrentHashMap<>(table.of(transferId));
  }

  /** Whether the destination object is an unconfirmed copy. */
  boolean has(StoreObjects.Listed there) {
    return has(there.key(), there.bareEtag());
  }

  boolean has(String key, String etag) {
    return etags.getOrDefault(key, Set.of()).contains(etag);
  }

  /** Removes the record of a copy that was certainly not written. */
  void withdraw(String key, String etag) {
    etags.computeIfPresent(
        key,
        (same, old) -> old.stream().filter(each -> !each.equals(etag)).collect(Collectors.toSet()));
    unsaved.add(key);
  }

  /**
   * Records a copy that is about to replace {@code there}, and blocks until the record is saved.
   */
  void expect(String key, String etag, StoreObjects.@Nullable Listed there) {
    if (etags.size() >= MAX_KEYS && !etags.containsKey(key)) {
      throw ObjectFailedException.failed(
          "too many other copies have failed after they were written");
    }
    if (etags.getOrDefault(key, Set.of()).size() >= MAX_ETAGS_PER_KEY) {
      etags.put(key, there != null && has(there) ? Set.of(there.bareEtag()) : Set.of());
    }
    add(key, etag);
    save();
  }

  /** Records an ETag that the store has given the copy. */
  void add(String key, String etag) {
    etags.merge(
        key,
        Set.of(etag),
        (old, more) -> Stream.concat(old.stream(), more.stream()).collect(Collectors.toSet()));
    unsaved.add(key);
  }

  void remove(String key) {
    if (etags.remove(key) != null) {
      unsaved.add(key);
    }
  }

  void removeAll() {
    etags.keySet().forEach(this::remove);
  }

  /** Saves pending changes. Workers that wait here share the next transaction. Blocks. */
  synchronized void save() {
    Map<String, Set<String>> changes = new HashMap<>();
    for (String key : List.copyOf(unsaved)) {
      unsaved.remove(key);
      changes.put(key, etags.getOrDefault(key, Set.of()));
    }
    try {
      if (!changes.isEmpty()) {
        table.save(transferId, changes);
      }
    } catch (RuntimeException e) {
      unsaved.addAll(changes.keySet());
      throw e;
    }
  }
}
