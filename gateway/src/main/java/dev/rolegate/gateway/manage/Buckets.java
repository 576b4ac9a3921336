package dev.rolegate.gateway.manage;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.authz.model.Draft;
import dev.rolegate.authz.model.Kind;
import dev.rolegate.authz.model.Policy;
import dev.rolegate.authz.model.Project;
import dev.rolegate.authz.role.Permission;
import dev.rolegate.gateway.identity.Caller;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.store.StoreBuckets;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.s3.operation.BucketNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps buckets in step between the store and the database. The store is changed first, so a crash
 * between the two leaves at worst an empty bucket that nobody owns. Every method blocks.
 *
 * <p>These acts take turns on a lock of their own, so that a slow store never delays a revocation.
 */
public final class Buckets {
  private static final Logger LOG = LoggerFactory.getLogger(Buckets.class);

  /** What an adoption did: the names taken in, and the others with the reason for each. */
  public record Adoption(List<String> adopted, Map<String, String> skipped) {}

  private final Management management;
  private final StoreBuckets store;

  public Buckets(Management management, StoreBuckets store) {
    this.management = management;
    this.store = store;
  }

  /**
   * Adds a bucket to the draft. Only an act that runs through {@link #changeCreating} may call
   * this.
   */
  public static Bucket add(Draft draft, Actor actor, Project project, String name, Policy policy) {
    actor.require(Permission.STORAGE_BUCKETS_CREATE, project);
    BucketNames.fault(name)
        .ifPresent(
            fault -> {
              throw Problem.invalid(fault);
            });
    if (actor.world().bucket(name).isPresent()) {
      throw Problem.conflict("the bucket name " + name + " is taken");
    }

    return draft.put(Bucket.in(project, name, actor.now()).withPolicy(policy));
  }

  /** Runs the act with every check, the store's among them, and changes nothing. */
  public <T> T rehearseCreating(Caller caller, Management.Act<T> act) {
    return management.rehearse(
        caller,
        (draft, actor) -> {
          T result = act.on(draft, actor);
          newBuckets(draft).forEach(this::requireAbsent);
          return result;
        });
  }

  /** Makes the act's changes, and creates in the store each bucket that it adds: all or nothing. */
  public <T> T changeCreating(Caller caller, boolean objectLock, Management.Act<T> act) {
    if (plan(caller, act).isEmpty()) {
      return commit(caller, act, List.of());
    }
    synchronized (this) {
      List<String> wanted = plan(caller, act);
      wanted.forEach(this::requireAbsent);
      List<String> created = new ArrayList<>();
      try {
        for (String name : wanted) {
          store.create(name, objectLock);
          created.add(name);
        }
        return commit(caller, act, created);
      } catch (RuntimeException e) {
        created.forEach(this::undoCreate);
        throw e;
      }
    }
  }

  /** Deletes an empty bucket for good, with the permits on it. The caller has been authorized. */
  public synchronized void deleteEmpty(Bucket bucket) {
    // Another request may have deleted it meanwhile, and its name may be someone else's by now.
    if (management.state().world().find(Bucket.class, bucket.id()).isPresent()) {
      store.delete(bucket.name());
      management
          .state()
          .change(
              draft -> {
                draft.remove(bucket);
                return bucket;
              });
    }
  }

  /**
   * Takes buckets that are already in the store into a project.
   *
   * @param names all of the store's buckets that can be adopted, if empty
   */
  public synchronized Adoption adopt(
      Caller caller, List<String> names, Optional<String> projectName) {
    management.actor(caller).requireOperator("adopt buckets");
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
          Project project =
              projectName
                  .map(name -> actor.named(Project.class, Kind.PROJECT.qualify(name)))
                  .orElseGet(actor::keyProject);
          adoption.adopted().forEach(name -> draft.put(Bucket.in(project, name, actor.now())));
          return adoption;
        });
  }

  private List<String> plan(Caller caller, Management.Act<?> act) {
    return management.rehearse(
        caller,
        (draft, actor) -> {
          act.on(draft, actor);
          return newBuckets(draft);
        });
  }

  private <T> T commit(Caller caller, Management.Act<T> act, List<String> created) {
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

  private void undoCreate(String name) {
    try {
      store.delete(name);
    } catch (StoreFailure failure) {
      LOG.warn("The empty bucket {} stays in the store, unadopted: {}", name, failure.getMessage());
    }
  }
}
