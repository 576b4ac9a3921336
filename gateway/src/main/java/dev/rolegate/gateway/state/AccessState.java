package dev.rolegate.gateway.state;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Change;
import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/**
 * Holds the current access model. A change is first committed, then published, and only then
 * acknowledged.
 */
public final class AccessState {
  private record Outcome<T>(T result, ModelRevisions.Stored base, ModelRevisions.Stored next) {}

  private final Database database;
  private final AtomicReference<ModelRevisions.Stored> current;

  /** Changes queue here rather than in the database, where each would hold a connection. */
  private final ReentrantLock turn = new ReentrantLock(true);

  public AccessState(Database database) {
    this.database = database;
    this.current =
        new AtomicReference<>(
            database.read(
                handle ->
                    database.readingModel(() -> database.snapshot(handle, ModelRevisions::load))));
  }

  public World world() {
    return stored().world();
  }

  public long revision() {
    return stored().head().number();
  }

  /** The id of the master key that encrypts the secrets. Empty until the first start. */
  public String masterKeyId() {
    return stored().head().masterKeyId();
  }

  /** Loads every change that any process had stored when this was called. Blocks. */
  public void refresh() {
    boolean done = false;
    while (!done) {
      done = database.watch(handle -> database.readingModel(() -> tryCatchUp(handle)));
    }
  }

  /** Returns false if another thread has published a newer model in the meantime. */
  private boolean tryCatchUp(Handle handle) {
    ModelRevisions.Stored known = stored();
    return ModelRevisions.head(handle).equals(known.head())
        || current.compareAndSet(
            known, database.snapshot(handle, reading -> ModelRevisions.catchUp(reading, known)));
  }

  /**
   * Stores everything that the edit does, or nothing if it throws. Blocks. Changes run one at a
   * time across all replicas.
   */
  public <T> T change(Function<ModelTransaction, T> edit) {
    takeTurn();
    try {
      Outcome<T> outcome = database.write(handle -> run(handle, edit));
      if (!current.compareAndSet(outcome.base(), outcome.next())
          && !stored().head().equals(outcome.next().head())) {
        refresh();
      }
      return outcome.result();
    } finally {
      turn.unlock();
    }
  }

  private <T> Outcome<T> run(Handle handle, Function<ModelTransaction, T> edit) {
    ModelRevisions.lock(handle);
    ModelRevisions.Stored base =
        database.readingModel(() -> ModelRevisions.catchUp(handle, stored()));
    current.set(base);
    ModelTransaction transaction = new ModelTransaction(handle, base);
    T result = edit.apply(transaction);
    List<Change> changes = transaction.draft().changes();
    ModelRevisions.Stored next =
        changes.isEmpty() && transaction.masterKeyId().equals(base.head().masterKeyId())
            ? base
            : new ModelRevisions.Stored(
                ModelRevisions.append(handle, base.head(), changes, transaction.masterKeyId()),
                transaction.draft().snapshot());
    ConsoleSignIns.followKeys(handle, changes);
    if (database.isShared()) {
      Replicas.noteFreed(handle, changes, next.head().number());
    }
    AuditLog.append(handle, transaction.events);
    return new Outcome<>(result, base, next);
  }

  private void takeTurn() {
    try {
      if (turn.tryLock(DataSources.LOCK_SECONDS, TimeUnit.SECONDS)) {
        return;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw Problem.unavailable("other changes are taking too long: try again");
  }

  private ModelRevisions.Stored stored() {
    return requireNonNull(current.get());
  }
}
