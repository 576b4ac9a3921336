package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.copy.LockInheritance;
import dev.rolegate.gateway.store.copy.ObjectTags;
import dev.rolegate.gateway.store.copy.StreamingCopier;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.operation.ObjectHeaders;
import dev.rolegate.s3.operation.OperationType;
import io.vertx.core.Future;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** State shared by the copies of one iteration, including what they learn about the stores. */
final class CopyContext {
  final CopyJournal journal;

  private final boolean copiesTags;
  private volatile ObjectTags.@Nullable NotKept tagsDropped;
  private @Nullable Boolean canCopyInStore;

  CopyContext(TransferRun run) {
    this.journal = new CopyJournal(run);
    this.copiesTags = run.transfer.plan().copiesTags();
  }

  /**
   * Whether a server-side CopyObject can be used. The store must enforce the copy's condition
   * itself, or a client's write during the copy would be lost. Blocks.
   */
  synchronized boolean canCopyInStore(ObjectCalls calls) {
    if (canCopyInStore == null) {
      ConnectedStore store = calls.to.store();
      canCopyInStore =
          calls.from.canBeCopiedBy(store, false)
              && calls.once(
                  1,
                  copier ->
                      store
                          .conditionalWrites()
                          .isHonoured(OperationType.COPY_OBJECT, calls.to.bucket()))
              && !calls.once(
                  2, copier -> new LockInheritance(copier).mayGoWrong(calls.from, calls.to));
    }
    return canCopyInStore;
  }

  /** The headers that give an upload the source's metadata, content headers and tags. */
  Future<Map<String, String>> headersOf(
      StoreResponse source, ObjectCalls calls, StreamingCopier copier) {
    Map<String, String> headers = ObjectHeaders.of(source.headers());
    if (!copiesTags) {
      return Future.succeededFuture(headers);
    }
    return new ObjectTags(copier)
        .of(calls.from, source, calls.to)
        .map(
            tags -> {
              ObjectTags.NotKept dropped = tagsDropped;
              if (dropped != null && !tags.isEmpty()) {
                throw dropped;
              }
              headers.putAll(tags);
              return headers;
            });
  }

  /**
   * Checks that the copy kept its tags. If it did not, no further tagged object is copied. Blocks.
   */
  void confirmTags(ObjectCalls calls) {
    try {
      calls.retried(1, copier -> new ObjectTags(copier).confirm(calls.to).map(true));
    } catch (ObjectTags.NotKept dropped) {
      tagsDropped = dropped;
      throw dropped;
    }
  }
}
