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
 * The copies that are not yet known to be current. A copy is later than a version that the source
 * got during it, so by their times it would never be replaced. Each is therefore noted in the
 * database before the store may finish it, and struck off once the source is seen unchanged. The
 * ETag tells it from what a client has written since. Shared by the workers of one run.
 */
final class CopyJournal {
  private static final int MAX_KEYS = 10_000;
  private static final int MAX_ETAGS_A_KEY = 16;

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

  /** Whether that object at the destination is such a copy. */
  boolean has(StoreObjects.Listed there) {
    return etags.getOrDefault(there.key(), Set.of()).contains(there.bareEtag());
  }

  /** Notes a copy that is to replace that object, and returns once that is saved. Blocks. */
  void expect(String key, String etag, StoreObjects.@Nullable Listed there) {
    if (etags.size() >= MAX_KEYS && !etags.containsKey(key)) {
      throw ObjectFailedException.failed(
          "too many other copies have failed after they were written");
    }
    if (etags.getOrDefault(key, Set.of()).size() >= MAX_ETAGS_A_KEY) {
      etags.put(key, there != null && has(there) ? Set.of(there.bareEtag()) : Set.of());
    }
    add(key, etag);
    save();
  }

  /** Notes an ETag that the store has given the copy. */
  void add(String key, String etag) {
    etags.merge(
        key,
        Set.of(etag),
        (old, more) -> Stream.concat(old.stream(), more.stream()).collect(Collectors.toSet()));
    unsaved.add(key);
  }

  void strike(String key) {
    if (etags.remove(key) != null) {
      unsaved.add(key);
    }
  }

  void strikeAll() {
    etags.keySet().forEach(this::strike);
  }

  /** Workers that wait here share the next transaction. Blocks. */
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
