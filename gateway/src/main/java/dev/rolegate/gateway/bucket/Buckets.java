package dev.rolegate.gateway.bucket;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Project;
import dev.rolegate.gateway.audit.Author;
import dev.rolegate.gateway.audit.Ground;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.s3.operation.BucketNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Creates, adopts and removes buckets in the store and the database together. Each step in the
 * store is written to the journal first, and {@link #settle} puts right whatever a crash or a
 * timeout left half done. Every method blocks.
 *
 * <p>These acts take turns across all replicas, on a lease of their own, so that a slow store never
 * delays a revocation.
 */
public final class Buckets {
  private static final Logger LOG = LoggerFactory.getLogger(Buckets.class);

  /** What an adoption did: the names taken in, and the others with the reason for each. */
  public record Adoption(List<String> adopted, Map<String, String> skipped) {}

  private final Management management;
  private final StoreBuckets store;
  private final BucketJournal journal;
  private final Leases leases;

  public Buckets(Management management, StoreBuckets store, BucketJournal journal, Leases leases) {
    this.leases = leases;
    this.management = management;
    this.store = store;
    this.journal = journal;
  }

  /** Runs the act with every check, the store's among them, and changes nothing. */
  public <T> T rehearseCreating(Requester caller, Management.Act<T> act) {
    return management.rehearse(
        caller,
        (draft, actor) -> {
          T result = act.on(draft, actor);
          newBuckets(draft).forEach(this::requireAbsent);
          return result;
        });
  }

  /** Makes the act's changes, and creates in the store each bucket that it adds: all or nothing. */
  public <T> T changeCreating(Requester caller, boolean objectLock, Management.Act<T> act) {
    management.state().refresh();
    if (plan(caller, act).isEmpty()) {
      return commit(caller, act, List.of());
    }
    try (Leases.Lease turn = takeTurn()) {
      settle(turn);
      List<String> wanted = plan(caller, act);
      wanted.forEach(this::requireAbsent);
      try {
        wanted.forEach(
            name ->
                step(
                    turn,
                    new BucketJournal.Entry(name, null, null),
                    () -> store.create(name, objectLock)));
        return commit(
            caller,
            (draft, actor) -> {
              turn.check();
              return act.on(draft, actor);
            },
            wanted);
      } finally {
        settleIfPossible(turn);
      }
    }
  }

  /** Removes an empty bucket for good, with the permits on it. The caller has been authorized. */
  public void removeEmpty(Bucket bucket, Author author, @Nullable Ground ground) {
    try (Leases.Lease turn = takeTurn()) {
      settle(turn);
      // Meanwhile it may have been hidden, or removed and its name taken by someone else.
      if (current(bucket.id()).filter(same -> same.isDeleted() == bucket.isDeleted()).isPresent()) {
        step(
            turn,
            new BucketJournal.Entry(
                bucket.name(), bucket.id(), store.createdAt(bucket.name()).orElse(null)),
            () -> store.delete(bucket.name()));
        forget(bucket, author, ground);
        journal.remove(bucket.name());
      }
    }
  }

  /**
   * Takes buckets that are already in the store into a project.
   *
   * @param names all of the store's buckets that can be adopted, if empty
   * @param target gives the project, for an operator
   */
  public Adoption adopt(Requester caller, List<String> names, Function<Actor, Project> target) {
    management.actor(caller).requireOperator("adopt buckets");
    try (Leases.Lease turn = takeTurn()) {
      settle(turn);
      Adoption adoption = new Adoption(new ArrayList<>(), new TreeMap<>());
      for (String name : new TreeSet<>(names.isEmpty() ? store.names() : names)) {
        Optional<String> fault = BucketNames.fault(name);
        if (fault.isPresent() && !names.isEmpty()) {
          throw Problem.invalid(fault.get());
        } else if (fault.isPresent() || management.state().world().bucket(name).isPresent()) {
          adoption.skipped().put(name, fault.orElse("it is already here"));
        } else if (names.isEmpty() || store.has(name)) {
          adoption.adopted().add(name);
        } else {
          throw Problem.notFound("the store has no bucket " + name);
        }
      }
      return management.change(
          caller,
          (draft, actor) -> {
            actor.requireOperator("adopt buckets");
            Project project = target.apply(actor);
            adoption.adopted().forEach(name -> draft.put(Bucket.in(project, name, actor.now())));
            turn.check();
            return adoption;
          });
    }
  }

  /**
   * Undoes each creation that was never committed, and finishes each removal that the store carried
   * out.
   */
  public void settle() {
    if (!journal.entries().isEmpty()) {
      try (Leases.Lease turn = takeTurn()) {
        settle(turn);
      }
    }
  }

  private Leases.Lease takeTurn() {
    return leases.take("creating and removing buckets");
  }

  private void settle(Leases.Lease turn) {
    // What the last holder of the turn did may not be here yet.
    management.state().refresh();
    for (BucketJournal.Entry entry : journal.entries()) {
      turn.check();
      if (entry.removedId() != null) {
        current(entry.removedId())
            .filter(bucket -> isGone(entry))
            .ifPresent(bucket -> forget(bucket, Author.system("crash recovery"), null));
      } else if (management.state().world().bucket(entry.name()).isEmpty()) {
        undoCreation(entry.name());
      }
      journal.remove(entry.name());
    }
  }

  /**
   * A store's refusal is final, and leaves nothing to settle. After any other failure the outcome
   * is unknown.
   */
  private void step(Leases.Lease turn, BucketJournal.Entry entry, Runnable inTheStore) {
    turn.check();
    journal.add(entry);
    try {
      inTheStore.run();
    } catch (StoreFailure failure) {
      if (failure.isRefusal()) {
        journal.remove(entry.name());
      }
      throw failure;
    }
  }

  /**
   * A bucket of that name with another date was made on the store since, and is somebody else's.
   */
  private boolean isGone(BucketJournal.Entry entry) {
    return !store.has(entry.name())
        || (entry.storeCreatedAt() != null
            && !store.createdAt(entry.name()).equals(Optional.of(entry.storeCreatedAt())));
  }

  /**
   * The store deletes only an empty bucket, so one that somebody has filled since stays, unadopted.
   */
  private void undoCreation(String name) {
    try {
      store.delete(name);
    } catch (StoreFailure failure) {
      if (!failure.isRefusal()) {
        throw failure;
      }
      LOG.warn("The bucket {} stays in the store, unadopted: {}", name, failure.getMessage());
    }
  }

  private void settleIfPossible(Leases.Lease turn) {
    try {
      settle(turn);
    } catch (StoreFailure | Problem failure) {
      LOG.warn("Any half-made bucket will be removed later: {}", Causes.of(failure));
    }
  }

  private Optional<Bucket> current(Id id) {
    return management.state().world().find(Bucket.class, id);
  }

  private void forget(Bucket bucket, Author author, @Nullable Ground ground) {
    management.changeAs(
        author,
        ground,
        draft -> {
          draft.remove(bucket);
          return bucket;
        });
  }

  private List<String> plan(Requester caller, Management.Act<?> act) {
    return management.rehearse(
        caller,
        (draft, actor) -> {
          act.on(draft, actor);
          return newBuckets(draft);
        });
  }

  private <T> T commit(Requester caller, Management.Act<T> act, List<String> created) {
    return management.change(
        caller,
        (draft, actor) -> {
          T result = act.on(draft, actor);
          if (!created.containsAll(newBuckets(draft))) {
            throw Problem.conflict("a bucket was deleted during this change: run it again");
          }
          return result;
        });
  }

  private static List<String> newBuckets(Draft draft) {
    return draft.changes().stream()
        .filter(change -> change.before() == null && change.after() instanceof Bucket)
        .map(change -> ((Bucket) change.entity()).name())
        .toList();
  }

  /** Many stores answer 200 to creating a bucket that their key already owns. */
  private void requireAbsent(String name) {
    if (store.has(name)) {
      throw Problem.conflict(
          "the store already has a bucket "
              + name
              + ": an operator can take it in with `rolegate bucket adopt "
              + name
              + "`");
    }
  }
}
