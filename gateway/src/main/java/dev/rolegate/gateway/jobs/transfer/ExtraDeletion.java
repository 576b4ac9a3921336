package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.store.StoreObjects;
import dev.rolegate.gateway.store.copy.StoreRefusalException;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.OperationType;
import java.util.Map;

/** Deletes from the destination an object that the source lacks. Blocks. */
record ExtraDeletion(ObjectCalls calls, StoreObjects.Listed extra) {
  ObjectResult perform() {
    // The source's listing may have missed it, or it may have been written there since.
    if (calls.head(calls.from, -1).isPresent()) {
      return ObjectResult.UNCOUNTED;
    }
    DestinationState there = new DestinationState(calls, extra);
    try {
      calls.retried(
          1,
          copier ->
              copier.write(
                  there.write(
                      OperationType.DELETE_OBJECT,
                      calls.to.request("DELETE", Map.of(), Map.of()),
                      md5 -> {}),
                  StoreClient.NO_BODY));
    } catch (StoreRefusalException | S3Exception fault) {
      if (!DestinationState.isConflict(fault)) {
        throw fault;
      }
      if (there.afterConflict().isEmpty()) {
        return ObjectResult.UNCOUNTED;
      }
      calls.record(ObjectResult.CONCURRENT_WRITE);
      return new ObjectResult(
          ObjectResult.Kind.SKIPPED_DIFFERENT, ObjectResult.CONCURRENT_WRITE, true);
    }
    calls.record(null);
    return ObjectResult.DELETED;
  }
}
