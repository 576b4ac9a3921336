package dev.rolegate.gateway.jobs.transfer;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.store.StoreRequest;
import dev.rolegate.gateway.store.copy.ObjectTags;
import dev.rolegate.gateway.store.copy.StoreRead;
import dev.rolegate.gateway.store.copy.StoreRefusalException;
import dev.rolegate.gateway.store.copy.StoreWrite;
import dev.rolegate.gateway.store.copy.StreamingCopier;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.condition.EntityTags;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.OperationType;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Copies one object for a transfer, with its metadata, content headers and tags. It retries if the
 * source changes during the copy. Every method blocks.
 */
final class ObjectCopy {
  private static final int MAX_ATTEMPTS = 3;

  /** The response headers of the version that was read, and the ETag of its copy. */
  record Written(StoreResponse source, String etag, boolean tagged) {}

  private final ObjectCalls calls;
  private final CopyContext context;
  private final StoreObjects.Listed object;
  private DestinationState there;
  private long size;
  private volatile String expectedEtag = "";

  /** Whether the request in progress is the only one that can have written the expected ETag. */
  private volatile boolean isFirstWrite;

  /** {@code listed} is what the listing showed at the destination. */
  ObjectCopy(
      ObjectCalls calls,
      CopyContext context,
      StoreObjects.Listed object,
      StoreObjects.@Nullable Listed listed) {
    this.calls = calls;
    this.context = context;
    this.object = object;
    this.there = new DestinationState(calls, listed);
    this.size = object.size();
  }

  /**
   * Copies only if the metadata differs. For two objects with the same bytes, whose times do not
   * show which is newer.
   */
  ObjectResult performIfMetadataDiffers(ObjectResult otherwise) {
    StoreResponse source =
        calls.head(calls.from, size).orElseThrow(ObjectFailedException::vanished);
    boolean alike =
        calls
            .head(calls.to, size)
            .filter(head -> ObjectMetadata.areAlike(calls.to.key(), source, head))
            .isPresent();
    return alike ? otherwise : perform();
  }

  ObjectResult perform() {
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      Optional<ObjectResult> result;
      isFirstWrite = false;
      try {
        result = copy().flatMap(this::confirm);
      } catch (StoreRefusalException | S3Exception fault) {
        if (!DestinationState.isConflict(fault)) {
          throw fault;
        }
        result = resolveConflict();
      }
      if (result.isPresent()) {
        context.journal.remove(calls.to.key());
        return result.get();
      }
      size = calls.head(calls.from, size).orElseThrow(ObjectFailedException::vanished).length();
    }
    throw ObjectFailedException.failed(
        "it keeps changing, so the destination has an older version or none");
  }

  /** Writes the copy. Empty if the source changed before anything was written. */
  private Optional<Written> copy() {
    if (size > MultipartCopy.PART_BYTES) {
      return new MultipartCopy(calls, context, size).perform(there, this::expect);
    }
    return Optional.of(
        CopyStep.retrying(
            calls.run,
            () -> {
              isFirstWrite = false;
              return context.canCopyInStore(calls) ? copyInStore() : stream();
            }));
  }

  /**
   * Checks a finished copy. Empty if the source has changed since, so the copy must be repeated.
   */
  private Optional<ObjectResult> confirm(Written written) {
    isFirstWrite = false;
    String etag = written.etag().isEmpty() ? expectedEtag : EntityTags.bare(written.etag());
    context.journal.add(calls.to.key(), etag);
    there = DestinationState.ofOwnCopy(calls, written.source().length(), etag);
    calls.record(null);
    if (written.tagged()) {
      context.confirmTags(calls);
    }
    boolean changed =
        calls
            .head(calls.from, written.source().length())
            .filter(now -> !ObjectMetadata.isSameVersion(written.source(), now))
            .isPresent();
    return changed ? Optional.empty() : Optional.of(ObjectResult.COPIED);
  }

  /**
   * Handles a write whose condition failed. Returns the final result if a client's write must stay,
   * or empty if the caller should retry against the destination's current state.
   */
  private Optional<ObjectResult> resolveConflict() {
    // An object with the refused copy's ETag is a client's write of the same bytes.
    if (isFirstWrite) {
      context.journal.withdraw(calls.to.key(), expectedEtag);
    }
    if (calls.head(calls.from, size).isEmpty()) {
      throw ObjectFailedException.vanished();
    }
    StoreObjects.Listed found = there.afterConflict().orElse(null);
    // The scan can miss an object if the two stores sort keys differently.
    boolean overlooked =
        found != null
            && there.listed() == null
            && calls.run.transfer.plan().overwrite() != Transfer.Overwrite.NEVER
            && object.isSurelyNewerThan(found);
    if (found == null || overlooked || context.journal.has(found)) {
      there = new DestinationState(calls, found);
      return Optional.empty();
    }
    calls.record(ObjectResult.CONCURRENT_WRITE);
    return Optional.of(ObjectResult.afterConcurrentWrite(object, found));
  }

  private void expect(String etag) {
    expectedEtag = EntityTags.bare(etag);
    isFirstWrite = !context.journal.has(calls.to.key(), expectedEtag);
    context.journal.expect(calls.to.key(), expectedEtag, there.listed());
  }

  private Written copyInStore() {
    StoreResponse source =
        calls.head(calls.from, size).orElseThrow(ObjectFailedException::vanished);
    calls.countServerSideCopy(size);
    StoreRequest put =
        calls.to.request("PUT", Map.of(), Map.of(CopySource.HEADER, calls.from.asCopySource()));
    if (!calls.run.transfer.plan().copiesTags()) {
      put.headers().put("x-amz-tagging-directive", "REPLACE");
    }
    StoreWrite write =
        there.write(
            OperationType.COPY_OBJECT,
            put,
            md5 -> expect(requireNonNullElse(source.header("etag"), md5)));
    StoreReply reply = calls.once(1, copier -> copier.write(write, StoreClient.NO_BODY));
    return new Written(source, XmlText.first(reply.body(), "ETag").orElse(""), false);
  }

  private Written stream() {
    AtomicBoolean tagged = new AtomicBoolean();
    Function<Map<String, String>, StoreWrite> upload =
        headers -> {
          tagged.set(headers.containsKey(ObjectTags.HEADER));
          return there.write(
              OperationType.PUT_OBJECT, calls.to.request("PUT", Map.of(), headers), this::expect);
        };
    StreamingCopier.Copied copied =
        calls.once(
            2,
            copier ->
                copier.stream(
                        new StoreRead(calls.from, Map.of(), size),
                        source -> context.headersOf(source, calls, copier).map(upload))
                    .recover(
                        failure ->
                            Future.failedFuture(
                                tagged.get() ? ObjectTags.explain(failure) : failure)));
    return new Written(
        copied.source(), requireNonNullElse(copied.stored().header("etag"), ""), tagged.get());
  }
}
