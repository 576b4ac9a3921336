package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.problem.Problem;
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
  private final Map<String, OpenStore> byName = new LinkedHashMap<>();
  private final OpenStore defaultStore;

  public Stores(List<OpenStore> stores, String defaultName) {
    stores.forEach(store -> byName.put(store.name(), store));
    this.defaultStore = requireNonNull(byName.get(defaultName));
  }

  public Collection<OpenStore> all() {
    return Collections.unmodifiableCollection(byName.values());
  }

  public OpenStore defaultStore() {
    return defaultStore;
  }

  /** It can be missing only where another replica has more stores than this one. */
  public OpenStore of(Location location) {
    OpenStore store = byName.get(location.store());
    if (store == null) {
      throw Problem.unavailable("this gateway's configuration lacks the store " + location.store());
    }
    return store;
  }

  /** The one that a caller names, or else the default. */
  public OpenStore chosen(Optional<String> name) {
    OpenStore store = byName.get(name.orElse(defaultStore.name()));
    if (store == null) {
      throw Problem.invalid(
          "there is no store \""
              + name.orElse("")
              + "\": the stores are "
              + String.join(", ", byName.keySet()));
    }
    return store;
  }

  /** By name, whether each answers. It never fails, and takes a few seconds at most. */
  public CompletableFuture<Map<String, Boolean>> answers() {
    Map<String, CompletableFuture<Boolean>> asked =
        all().stream().collect(Collectors.toMap(OpenStore::name, OpenStore::answers));
    return CompletableFuture.allOf(asked.values().toArray(CompletableFuture<?>[]::new))
        .thenApply(
            done ->
                asked.entrySet().stream()
                    .collect(
                        Collectors.toMap(Map.Entry::getKey, answer -> answer.getValue().join())));
  }

  @Override
  public String toString() {
    return all().stream().map(OpenStore::toString).collect(Collectors.joining(" and "));
  }
}
