package dev.rolegate.gateway.mover;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.gateway.copy.Copier;
import dev.rolegate.gateway.copy.ObjectAt;
import dev.rolegate.gateway.copy.ObjectTags;
import dev.rolegate.gateway.copy.Refusal;
import dev.rolegate.gateway.copy.StoreRead;
import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.transfer.Rights;
import dev.rolegate.gateway.wire.Answer;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.ObjectKeys;
import io.vertx.core.Future;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A worker's calls to the stores about one key, each made only while the run has the rights. Every
 * method blocks.
 */
final class ObjectCalls {
  private static final Logger LOG = LoggerFactory.getLogger(ObjectCalls.class);

  final Run run;
  final TransferPermissions permissions;
  final ObjectAt from;
  final ObjectAt to;
  final LongAdder moved;

  private final TransferEvents.Act act;

  private ObjectCalls(
      Run run,
      TransferPermissions permissions,
      TransferEvents.Act act,
      String key,
      LongAdder moved) {
    this.run = run;
    this.permissions = permissions;
    this.act = act;
    this.moved = moved;
    this.from = at(permissions.from, key);
    this.to = at(permissions.to, run.transfer.plan().destinationOf(key));
  }

  /**
   * Does the work on the source's key and its namesake. It ends in a result, or in a {@link Halt}.
   *
   * @param missed makes the result of work that could not be done
   */
  static <T> T perform(
      Run run,
      TransferPermissions permissions,
      TransferEvents.Act act,
      String key,
      LongAdder moved,
      Function<ObjectCalls, T> work,
      Function<ObjectResult, T> missed) {
    try {
      return new ObjectCalls(run, permissions, act, key, moved).perform(work);
    } catch (Miss miss) {
      if (miss.refused != null) {
        permissions.events.refused(miss.refused, key);
      } else {
        permissions.events.allowed(act, key, miss.result().reason());
      }
      return missed.apply(miss.result());
    }
  }

  private <T> T perform(Function<ObjectCalls, T> work) {
    check();
    try {
      T result = work.apply(this);
      run.pause(run.bytes.debt());
      return result;
    } catch (ObjectTags.NotKept lost) {
      throw Miss.failed(
          "it has tags, and " + lost.getMessage() + "; --no-tags copies without them");
    } catch (Refusal | S3Exception | StoreFailure | UncheckedIOException fault) {
      throw missFor(fault);
    }
  }

  /** Never blocks. */
  void check() {
    permissions.require(
        from.key(),
        switch (act) {
          case COPY -> Rights.TO_COPY;
          case DELETE -> Rights.TO_DELETE;
          case READ -> Rights.TO_COMPARE;
        });
  }

  /** Tells the audit log. The failure is null if the work was done. */
  void record(@Nullable String failure) {
    permissions.events.allowed(act, from.key(), failure);
  }

  <T> T once(int requests, Function<Copier, Future<T>> step) {
    return Flight.fly(run, requests, this::check, moved, step);
  }

  <T> T retried(int requests, Function<Copier, Future<T>> step) {
    return Flight.retrying(run, () -> once(requests, step));
  }

  /**
   * Empty if there is no such object.
   *
   * @param listedSize -1 if it is not known
   */
  Optional<Answer> head(ObjectAt at, long listedSize) {
    return retried(
        1,
        copier -> copier.head(new StoreRead(at, Map.of(), listedSize)).map(Optional::ofNullable));
  }

  /** The object as a listing shows it now. */
  Optional<StoreObjects.Listed> find(ObjectAt at) {
    run.pause(run.requests.take(1));
    return at.store().buckets().objectsIn(at.bucket()).find(at.key());
  }

  /** For a copy that the store makes itself. */
  void countOnTheStore(long bytes) {
    moved.add(bytes);
    run.pause(run.bytes.take(bytes));
  }

  /** The status of a store's error or of the gateway's own, and else 0. */
  static int statusOf(RuntimeException fault) {
    return fault instanceof Refusal refusal
        ? refusal.stated().status()
        : fault instanceof S3Exception error ? error.status() : 0;
  }

  static boolean isNoSuchKey(RuntimeException fault) {
    return (fault instanceof Refusal refusal ? refusal.stated() : fault)
            instanceof S3Exception error
        && error.is(ErrorCode.NO_SUCH_KEY);
  }

  private RuntimeException missFor(RuntimeException fault) {
    if (Flight.mayPass(fault)) {
      LOG.warn(
          "The transfer {} gave up on an object from the store {} to {}: {}",
          run.transfer.name(),
          from.store().name(),
          to.store().name(),
          Causes.of(fault));
      for (OpenStore store : List.of(from.store(), to.store())) {
        if (!store.answers().join()) {
          return new Halt(Halt.Kind.HELD_UP, outageOf(store, fault));
        }
      }
    }
    return isNoSuchKey(fault) ? Miss.vanished() : Miss.failed(causeOf(fault));
  }

  /** The store's probe knows the cause, unless it is still waiting itself. */
  private static String outageOf(OpenStore store, RuntimeException fault) {
    String named = "the store " + store.name() + " ";
    if (causeOf(fault).startsWith(named)) {
      return causeOf(fault);
    }
    Throwable probed = store.probe().handle((done, failure) -> failure).getNow(null);
    return probed != null && probed.getCause() instanceof StoreFailure failure
        ? failure.withoutTheStore()
        : named + "did not answer: it was silent for too long";
  }

  private static String causeOf(RuntimeException fault) {
    if (fault instanceof Refusal refusal) {
      S3Exception stated = refusal.stated();
      // The embedded store's words are the gateway's own, and name no key.
      return refusal.store().client().store().embedded()
              && stated.getMessage().startsWith("The embedded store")
          ? stated.getMessage()
          : "the store " + refusal.store().name() + " answered " + stated.code();
    }
    return fault instanceof StoreFailure failure
        ? failure.withoutTheStore()
        : fault instanceof S3Exception error ? error.getMessage() : "a store's connection broke";
  }

  /**
   * A store can list keys that no client could write, such as those that climb out of their prefix.
   */
  private ObjectAt at(Bucket bucket, String key) {
    try {
      return new ObjectAt(
          run.shop.stores().of(bucket.location()),
          bucket.location().name(),
          ObjectKeys.checked(key),
          null);
    } catch (S3Exception e) {
      throw Miss.failed(e.getMessage());
    }
  }
}
