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
 * What a transfer saw at one destination key. Its write is conditional on that, so it does not
 * overwrite what a client has written since.
 *
 * @param listed null if there was no object
 */
record DestinationState(ObjectCalls calls, StoreObjects.@Nullable Listed listed) {
  /**
   * Makes the request conditional on the object being unchanged.
   *
   * @param beforeCommit receives the body's MD5, and may block
   */
  StoreWrite write(OperationType type, StoreRequest request, Consumer<String> beforeCommit) {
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
        md5 -> offload(() -> beforeCommit.accept(md5)),
        () -> offload(this::requireNotRewritten));
  }

  private Future<Void> offload(Runnable step) {
    return EventLoop.offload(
            calls.run.commitCheckWorkers,
            () -> {
              step.run();
              return true;
            })
        .mapEmpty();
  }

  /**
   * Whether a write may have failed its condition. {@code If-Match} on a missing object gives 404.
   */
  static boolean isConflict(RuntimeException fault) {
    return ObjectCalls.statusOf(fault) == 412 || ObjectCalls.isNoSuchKey(fault);
  }

  /** Looks up the destination object again after a conflict. Blocks. */
  Optional<StoreObjects.Listed> afterConflict() {
    Optional<StoreObjects.Listed> found = calls.find(calls.to);
    if (found.isPresent() && found.get().equals(listed)) {
      throw ObjectFailedException.failed(
          "the store " + calls.to.store().name() + " lists another ETag for it than it has");
    }
    return found;
  }

  /**
   * Checks the modification time, because rewriting the same bytes with new metadata keeps the
   * ETag.
   */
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

  /** The state after the transfer's own copy, whose modification time is unknown. */
  static DestinationState ofOwnCopy(ObjectCalls calls, long size, String etag) {
    return new DestinationState(
        calls, new StoreObjects.Listed(calls.to.key(), size, etag, Instant.MAX));
  }
}
