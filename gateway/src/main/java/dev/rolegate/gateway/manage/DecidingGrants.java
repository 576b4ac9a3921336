package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Entity;
import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.audit.ChangeEvents;
import dev.rolegate.gateway.state.audit.DecidingGrant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What allowed each change of one draft. */
final class DecidingGrants {
  private record Required(@Nullable Id resourceId, DecidingGrant decidedBy) {}

  private final Draft draft;

  /** The rights that were required, by how many changes had been made by then. */
  private final NavigableMap<Integer, List<Required>> required = new TreeMap<>();

  DecidingGrants(Draft draft) {
    this.draft = draft;
  }

  /** A right was required, on that resource if it is known, for the changes that come next. */
  void note(@Nullable Id resourceId, DecidingGrant decidedBy) {
    required
        .computeIfAbsent(draft.changeCount(), count -> new ArrayList<>())
        .add(new Required(resourceId, decidedBy));
  }

  /**
   * Of the rights that were required just before the change with that index, the last one on the
   * resource that guards its entity. With none on that, the entity went along with something else
   * or was made inside it, and it is the last of all.
   */
  Optional<DecidingGrant> of(int index, Entity entity) {
    Map.Entry<Integer, List<Required>> step = required.floorEntry(index);
    Id guard = ChangeEvents.anchorOf(entity);
    return Stream.ofNullable(step)
        .flatMap(entry -> entry.getValue().stream())
        .reduce(
            (one, later) ->
                guard.equals(one.resourceId()) && !guard.equals(later.resourceId()) ? one : later)
        .map(Required::decidedBy);
  }
}
