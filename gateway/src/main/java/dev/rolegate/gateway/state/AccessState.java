package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.World;
import java.util.List;
import java.util.function.Function;

/** Holds the current world. A change is durable, then visible, and only then answered. */
public final class AccessState {
  private final Database database;
  private volatile World world;

  public AccessState(Database database) {
    this.database = database;
    this.world = database.load();
  }

  public World world() {
    return world;
  }

  /** Applies all that the edit does, or nothing if it throws. Blocks; changes run one at a time. */
  public synchronized <T> T change(Function<Draft, T> edit) {
    Draft draft = new Draft(world);
    T result = edit.apply(draft);
    List<Change> changes = draft.changes();
    if (!changes.isEmpty()) {
      database.commit(changes);
      world = draft.snapshot();
    }
    return result;
  }
}
