package dev.rolegate.gateway.manage.bucket;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Id;
import dev.rolegate.authz.model.Location;
import dev.rolegate.authz.model.Project;
import dev.rolegate.gateway.manage.Actor;
import dev.rolegate.gateway.manage.Management;
import dev.rolegate.gateway.manage.Requester;
import dev.rolegate.gateway.state.BucketJournal;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.audit.DecidingGrant;
import dev.rolegate.gateway.state.audit.EventAuthor;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.Stores;
import dev.rolegate.gateway.support.problem.Problem;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Creates, adopts and removes buckets in their stores and in the database together. These actions
 * wait for a {@link StoreBucketsLock} and not for the access model's lock, so a slow store never
 * delays a revocation. Every method blocks.
 */
public record BucketProvisioning(
    Management management, Stores stores, BucketJournal journal, Leases leases, Replicas replicas) {
  private static final int POLLS_FOR_REPLICAS = 60;
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** The result of an adoption: the adopted names, and the skipped ones with their reasons. */
  public record Adoption(List<String> adopted, Map<String, String> skipped) {}

  /** A dry run: performs every check, including the store's, and changes nothing. */
  public <T> T rehearseCreating(Requester caller, Management.Act<T> act) {
    return management.rehearse(
        caller,
        (draft, actor) -> {
          T result = act.on(draft, actor);
          newBuckets(draft).forEach(this::requireAbsent);
          return result;
        });
  }

  /**
   * Applies the action's changes, and creates each new bucket in its store. Either all of it
   * happens or none.
   */
  public <T> T changeCreating(Requester caller, boolean objectLock, Management.Act<T> act) {
    management.state().refresh();
    return inTurns(
        plan(caller, act).stream().map(Bucket::location).toList(),
        turns -> {
          List<Bucket> wanted =
              turns.isEmpty()
                  ? List.of()
                  : plan(caller, act).stream()
                      .filter(bucket -> turns.containsKey(bucket.location().store()))
                      .toList();
          wanted.forEach(
              bucket -> {
                requireAbsent(bucket);
                awaitReplicas(bucket.location(), bucket.projectId());
              });
          try {
            wanted.forEach(
                bucket ->
                    requireNonNull(turns.get(bucket.location().store()))
                        .create(bucket.location(), objectLock));
            return commit(caller, act, wanted, turns.values());
          } finally {
            turns.values().forEach(StoreBucketsLock::settleIfPossible);
          }
        });
  }

  /**
   * Permanently removes an empty bucket and its permits. The caller has already been authorized.
   */
  public void removeEmpty(Bucket bucket, EventAuthor author, @Nullable DecidingGrant decidedBy) {
    try (StoreBucketsLock turn = takeTurn(stores.of(bucket.location()))) {
      // In the meantime it may have been deleted or swapped, or its name may have been reused.
      if (management
          .state()
          .world()
          .bucketAt(bucket.location())
          .filter(same -> same.id().equals(bucket.id()) && same.isDeleted() == bucket.isDeleted())
          .isPresent()) {
        turn.remove(bucket, author, decidedBy);
      }
    }
  }

  /**
   * Adopts existing buckets of a store into a project.
   *
   * @param names if empty, all of the store's buckets that can be adopted
   * @param target returns the project, for an operator
   */
  public Adoption adopt(
      Requester caller,
      Optional<String> storeName,
      List<String> names,
      Function<Actor, Project> target) {
    Actor operator = management.actor(caller);
    operator.requireOperator("adopt buckets");
    ConnectedStore store = stores.chosen(storeName);
    Id projectId = target.apply(operator).id();
    try (StoreBucketsLock turn = takeTurn(store)) {
      AdoptableBuckets survey = new AdoptableBuckets(store, management.state().world(), journal);
      Adoption adoption = names.isEmpty() ? survey.ofAll() : survey.of(names);
      adoption
          .adopted()
          .forEach(name -> awaitReplicas(new Location(store.name(), name), projectId));
      return management.change(
          caller,
          (draft, actor) -> {
            actor.requireOperator("adopt buckets");
            Project project = target.apply(actor);
            adoption
                .adopted()
                .forEach(
                    name ->
                        draft.put(
                            Bucket.in(project, name, actor.now())
                                .at(new Location(store.name(), name))));
            turn.lease().check();
            return adoption;
          });
    }
  }

  /** Does the work while no bucket is being created or removed on the stores of those locations. */
  public <T> T undisturbed(List<Location> locations, Supplier<T> work) {
    return inTurns(locations, turns -> work.get());
  }

  /** Repairs whatever a crash or a timeout left half done in the store. */
  public void settle(ConnectedStore store) {
    if (!journal.entries(store.name()).isEmpty()) {
      takeTurn(store).close();
    }
  }

  private StoreBucketsLock takeTurn(ConnectedStore store) {
    StoreBucketsLock turn =
        new StoreBucketsLock(
            store, leases.take("the buckets of the store " + store.name()), management, journal);
    try {
      turn.settle();
      return turn;
    } catch (RuntimeException e) {
      turn.close();
      throw e;
    }
  }

  /** Locks the stores in the order of their names, so that two callers cannot deadlock. */
  private <T> T inTurns(List<Location> locations, Function<Map<String, StoreBucketsLock>, T> work) {
    Map<String, StoreBucketsLock> turns = new HashMap<>();
    try {
      locations.stream()
          .sorted(Comparator.comparing(Location::store))
          .forEach(
              location ->
                  turns.computeIfAbsent(location.store(), name -> takeTurn(stores.of(location))));
      return work.apply(turns);
    } finally {
      turns.values().forEach(StoreBucketsLock::close);
    }
  }

  /**
   * Waits until all replicas know that the previous bucket at this location was removed. Otherwise
   * its permits would open the new bucket. Within one project there is no wait, as that is no worse
   * than a late revocation.
   */
  private void awaitReplicas(Location location, Id projectId) {
    List<Id> lingering = replicas.lingeringAt(location);
    for (int polls = 0; !lingering.isEmpty() && polls < POLLS_FOR_REPLICAS; polls++) {
      LockSupport.parkNanos(POLL_NANOS);
      lingering = replicas.lingeringAt(location);
    }
    if (!lingering.stream().allMatch(projectId::equals)) {
      throw Problem.unavailable(
          "a bucket "
              + location.name()
              + " was just removed, and its name is not free until every replica knows that");
    }
  }

  private List<Bucket> plan(Requester caller, Management.Act<?> act) {
    return management.rehearse(
        caller,
        (draft, actor) -> {
          act.on(draft, actor);
          return newBuckets(draft);
        });
  }

  private <T> T commit(
      Requester caller,
      Management.Act<T> act,
      List<Bucket> created,
      Collection<StoreBucketsLock> turns) {
    return management.change(
        caller,
        (draft, actor) -> {
          T result = act.on(draft, actor);
          if (!newBuckets(draft).stream()
              .map(Bucket::location)
              .allMatch(
                  created.stream().map(Bucket::location).collect(Collectors.toSet())::contains)) {
            throw Problem.conflict("a bucket was deleted during this change: run it again");
          }
          turns.forEach(turn -> turn.lease().check());
          return result;
        });
  }

  private static List<Bucket> newBuckets(Draft draft) {
    return draft.changes().stream()
        .filter(change -> change.before() == null && change.after() instanceof Bucket)
        .map(change -> (Bucket) change.entity())
        .toList();
  }

  /** Many stores answer 200 to creating a bucket that their key already owns. */
  private void requireAbsent(Bucket bucket) {
    String name = bucket.name();
    if (management.state().world().bucketAt(bucket.location()).isPresent()) {
      throw Problem.conflict(
          "another bucket has the name " + name + " in that store, because of a swap");
    }
    StoreBuckets store = stores.of(bucket.location()).buckets();
    StoreBuckets.Presence presence = store.presenceOf(name);
    if (presence == StoreBuckets.Presence.PRESENT) {
      throw Problem.conflict(
          "the store already has a bucket "
              + name
              + ": an operator can adopt it with `rolegate bucket adopt "
              + name
              + "`");
    } else if (presence != StoreBuckets.Presence.ABSENT) {
      throw Problem.conflict(
          "the name "
              + name
              + " is not free in the store: "
              + (presence == StoreBuckets.Presence.DENIED
                  ? "the gateway's key may not list a bucket of that name"
                  : "a bucket in another region has it"));
    }
  }
}
