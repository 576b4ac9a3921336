package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.authz.model.Bucket;
import dev.rolegate.gateway.manage.transfer.TransferRights;
import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.copy.ObjectLocation;
import dev.rolegate.gateway.store.copy.ObjectTags;
import dev.rolegate.gateway.store.copy.StoreRead;
import dev.rolegate.gateway.store.copy.StoreRefusalException;
import dev.rolegate.gateway.store.copy.StreamingCopier;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.wire.StoreResponse;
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
 * A worker's store requests for one key. Each is sent only while the run has the permissions. Every
 * method blocks.
 */
final class ObjectCalls {
  private static final Logger LOG = LoggerFactory.getLogger(ObjectCalls.class);

  final TransferRun run;
  final TransferPermissions permissions;
  final ObjectLocation from;
  final ObjectLocation to;
  final LongAdder moved;

  private final TransferEvents.Act act;

  private ObjectCalls(
      TransferRun run,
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
   * Runs the work on a source key and its destination key. Returns a result, or throws a {@link
   * RunStoppedException}.
   *
   * @param onFailure converts the result of work that failed
   */
  static <T> T perform(
      TransferRun run,
      TransferPermissions permissions,
      TransferEvents.Act act,
      String key,
      LongAdder moved,
      Function<ObjectCalls, T> work,
      Function<ObjectResult, T> onFailure) {
    try {
      return new ObjectCalls(run, permissions, act, key, moved).perform(work);
    } catch (ObjectFailedException objectFailure) {
      if (objectFailure.refused != null) {
        permissions.events.refused(objectFailure.refused, key);
      } else {
        permissions.events.allowed(act, key, objectFailure.result().reason());
      }
      return onFailure.apply(objectFailure.result());
    }
  }

  private <T> T perform(Function<ObjectCalls, T> work) {
    check();
    try {
      T result = work.apply(this);
      run.pause(run.bytes.debt());
      return result;
    } catch (ObjectTags.NotKept lost) {
      throw ObjectFailedException.failed(
          "it has tags, and " + lost.getMessage() + "; --no-tags copies without them");
    } catch (StoreRefusalException | S3Exception | StoreFailure | UncheckedIOException fault) {
      throw classify(fault);
    }
  }

  /** Throws unless the run may still work on this key. Never blocks. */
  void check() {
    permissions.require(
        from.key(),
        switch (act) {
          case COPY -> TransferRights.TO_COPY;
          case DELETE -> TransferRights.TO_DELETE;
          case READ -> TransferRights.TO_COMPARE;
        });
  }

  /** Records an audit event. The failure is null on success. */
  void record(@Nullable String failure) {
    permissions.events.allowed(act, from.key(), failure);
  }

  <T> T once(int requests, Function<StreamingCopier, Future<T>> step) {
    return CopyStep.runOnce(run, requests, this::check, moved, step);
  }

  <T> T retried(int requests, Function<StreamingCopier, Future<T>> step) {
    return CopyStep.retrying(run, () -> once(requests, step));
  }

  /**
   * Empty if there is no such object.
   *
   * @param listedSize -1 if it is not known
   */
  Optional<StoreResponse> head(ObjectLocation at, long listedSize) {
    return retried(
        1,
        copier -> copier.head(new StoreRead(at, Map.of(), listedSize)).map(Optional::ofNullable));
  }

  /** The object as a listing shows it now. */
  Optional<StoreObjects.Listed> find(ObjectLocation at) {
    run.pause(run.requests.take(1));
    return at.store().buckets().objectsIn(at.bucket()).find(at.key());
  }

  /** Counts a server-side copy toward the progress and the bandwidth limit. */
  void countServerSideCopy(long bytes) {
    moved.add(bytes);
    run.pause(run.bytes.take(bytes));
  }

  /** The HTTP status of a store's or the gateway's S3 error, or 0 for any other exception. */
  static int statusOf(RuntimeException fault) {
    return fault instanceof StoreRefusalException refusal
        ? refusal.stated().status()
        : fault instanceof S3Exception error ? error.status() : 0;
  }

  static boolean isNoSuchKey(RuntimeException fault) {
    return (fault instanceof StoreRefusalException refusal ? refusal.stated() : fault)
            instanceof S3Exception error
        && error.is(ErrorCode.NO_SUCH_KEY);
  }

  private RuntimeException classify(RuntimeException fault) {
    if (CopyStep.isTransient(fault)) {
      LOG.warn(
          "The transfer {} gave up on an object from the store {} to {}: {}",
          run.transfer.name(),
          from.store().name(),
          to.store().name(),
          FailureMessages.of(fault));
      for (ConnectedStore store : List.of(from.store(), to.store())) {
        if (!store.answers().join()) {
          return new RunStoppedException(
              RunStoppedException.Kind.RETRY_LATER, outageOf(store, fault));
        }
      }
    }
    return isNoSuchKey(fault)
        ? ObjectFailedException.vanished()
        : ObjectFailedException.failed(causeOf(fault));
  }

  /** Describes an outage. The store's probe has the cause, unless it is still running. */
  private static String outageOf(ConnectedStore store, RuntimeException fault) {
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
    if (fault instanceof StoreRefusalException refusal) {
      S3Exception stated = refusal.stated();
      // The embedded store explains an invalid argument in fixed words, which name no key.
      return refusal.store().client().store().embedded() && stated.is(ErrorCode.INVALID_ARGUMENT)
          ? stated.getMessage()
          : "the store " + refusal.store().name() + " answered " + stated.code();
    }
    return fault instanceof StoreFailure failure
        ? failure.withoutTheStore()
        : fault instanceof S3Exception error ? error.getMessage() : "a store's connection broke";
  }

  /**
   * Validates the key: a store can list keys that no client could write, such as one whose {@code
   * ..} leaves its prefix.
   */
  private ObjectLocation at(Bucket bucket, String key) {
    try {
      return new ObjectLocation(
          run.services.stores().of(bucket.location()),
          bucket.location().name(),
          ObjectKeys.checked(key),
          null);
    } catch (S3Exception e) {
      throw ObjectFailedException.failed(e.getMessage());
    }
  }
}
