package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.copy.StoreWrite;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.condition.EntityTags;
import dev.rolegate.s3.operation.OperationType;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a transfer saw under a key of the destination. Its write depends on that, so that what a
 * client has written since survives.
 *
 * @param listed null if there was no object
 */
record DestinationState(ObjectCalls calls, StoreObjects.@Nullable Listed listed) {
  /**
   * The request, under the condition that the object is still as it was seen.
   *
   * @param lastStep is given the body's MD5, and may block
   */
  StoreWrite write(OperationType type, StoreRequest request, Consumer<String> lastStep) {
    if (listed == null) {
      request.headers().put(Conditions.IF_NONE_MATCH, "*");
    } else if (listed.bareEtag().isEmpty()) {
      request.headers().put(Conditions.IF_SIZE, Long.toString(listed.size()));
    } else {
      request.headers().put(Conditions.IF_MATCH, EntityTags.quoted(listed.etag()));
    }
    return new StoreWrite(
        calls.to,
        type,
        request,
        null,
        md5 -> offload(() -> lastStep.accept(md5)),
        () -> offload(this::requireNotRewritten));
  }

  private Future<Void> offload(Runnable step) {
    return EventLoop.offload(
            calls.run.lastStepWorkers,
            () -> {
              step.run();
              return true;
            })
        .mapEmpty();
  }

  /** Whether a write may have failed for its condition. An {@code If-Match} on nothing is a 404. */
  static boolean isConflict(RuntimeException fault) {
    return ObjectCalls.statusOf(fault) == 412 || ObjectCalls.isNoSuchKey(fault);
  }

  /** What is there now, after a conflict. Blocks. */
  Optional<StoreObjects.Listed> afterConflict() {
    Optional<StoreObjects.Listed> found = calls.find(calls.to);
    if (found.isPresent() && found.get().equals(listed)) {
      throw ObjectFailedException.failed(
          "the store " + calls.to.store().name() + " lists another ETag for it than it has");
    }
    return found;
  }

  /** An ETag does not show a write of the same bytes with other metadata, and the time does. */
  private void requireNotRewritten() {
    if (listed == null || listed.modified().equals(Instant.MAX)) {
      return;
    }
    boolean later =
        calls
            .head(calls.to, listed.size())
            .flatMap(head -> Conditions.time(head.header("last-modified")))
            .filter(time -> time.isAfter(listed.modified()))
            .isPresent();
    if (later && !calls.find(calls.to).equals(Optional.of(listed))) {
      throw Conditions.failure(Conditions.IF_UNMODIFIED_SINCE);
    }
  }

  /** The transfer's own copy, whose time it does not know. */
  static DestinationState ofOwnCopy(ObjectCalls calls, long size, String etag) {
    return new DestinationState(
        calls, new StoreObjects.Listed(calls.to.key(), size, etag, Instant.MAX));
  }
}
