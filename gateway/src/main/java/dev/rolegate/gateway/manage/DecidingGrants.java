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

  /** The permissions that were required, keyed by the number of changes made until then. */
  private final NavigableMap<Integer, List<Required>> required = new TreeMap<>();

  DecidingGrants(Draft draft) {
    this.draft = draft;
  }

  /**
   * Records a permission that was required for the next changes, with its resource if that is
   * known.
   */
  void note(@Nullable Id resourceId, DecidingGrant decidedBy) {
    required
        .computeIfAbsent(draft.changeCount(), count -> new ArrayList<>())
        .add(new Required(resourceId, decidedBy));
  }

  /**
   * The grant that allowed the change with this index. Among the permissions required just before
   * it, that is the last one on the resource that guards the entity. If there is none, the entity
   * was changed as part of something else, and the last of all applies.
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
