package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** The stores that the operator has configured. */
public final class Stores {
  private final Map<String, ConnectedStore> byName = new LinkedHashMap<>();
  private final ConnectedStore defaultStore;

  public Stores(List<ConnectedStore> stores, String defaultName) {
    stores.forEach(store -> byName.put(store.name(), store));
    this.defaultStore = requireNonNull(byName.get(defaultName));
  }

  public Collection<ConnectedStore> all() {
    return Collections.unmodifiableCollection(byName.values());
  }

  public ConnectedStore defaultStore() {
    return defaultStore;
  }

  /**
   * The location's store. It can be missing only if another replica is configured with more stores.
   */
  public ConnectedStore of(Location location) {
    ConnectedStore store = byName.get(location.store());
    if (store == null) {
      throw Problem.unavailable("this gateway's configuration lacks the store " + location.store());
    }
    return store;
  }

  /** The store that a caller names, or else the default. */
  public ConnectedStore chosen(Optional<String> name) {
    ConnectedStore store = byName.get(name.orElse(defaultStore.name()));
    if (store == null) {
      throw Problem.invalid(
          "there is no store \""
              + name.orElse("")
              + "\": the stores are "
              + String.join(", ", byName.keySet()));
    }
    return store;
  }

  /**
   * Maps each store's name to whether it responds. Never fails, and takes a few seconds at most.
   */
  public CompletableFuture<Map<String, Boolean>> answers() {
    Map<String, CompletableFuture<Boolean>> asked =
        all().stream().collect(Collectors.toMap(ConnectedStore::name, ConnectedStore::answers));
    return CompletableFuture.allOf(asked.values().toArray(CompletableFuture<?>[]::new))
        .thenApply(
            done ->
                asked.entrySet().stream()
                    .collect(
                        Collectors.toMap(Map.Entry::getKey, answer -> answer.getValue().join())));
  }

  @Override
  public String toString() {
    return all().stream().map(ConnectedStore::toString).collect(Collectors.joining(" and "));
  }
}
