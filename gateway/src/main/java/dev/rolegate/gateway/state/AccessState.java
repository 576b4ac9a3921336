package dev.rolegate.gateway.state;

import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.World;
import java.util.List;
import java.util.function.Function;

/** Holds the current world. A change is durable, then visible, and only then answered. */
public final class AccessState {
  private final Database database;
  private volatile Database.Stored current;

  public AccessState(Database database) {
    this.database = database;
    this.current = database.load();
  }

  public World world() {
    return current.world();
  }

  /** Takes up what another process, such as {@code rolegate recover}, has stored. Blocks. */
  public synchronized void refresh() {
    if (database.revision() != current.revision()) {
      current = database.load();
    }
  }

  /**
   * Applies all that the edit does, or nothing if it throws. Blocks; changes run one at a time. The
   * edit runs again if another process stores a change first.
   */
  public synchronized <T> T change(Function<Draft, T> edit) {
    while (true) {
      refresh();
      Draft draft = new Draft(current.world());
      T result = edit.apply(draft);
      List<Change> changes = draft.changes();
      if (changes.isEmpty()) {
        return result;
      }
      if (database.commit(current.revision(), changes)) {
        current = new Database.Stored(current.revision() + 1, draft.snapshot());
        return result;
      }
    }
  }
}
