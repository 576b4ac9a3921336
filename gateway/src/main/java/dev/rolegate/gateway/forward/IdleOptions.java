package dev.rolegate.gateway.forward;

import dev.rolegate.gateway.store.OpenStore;
import dev.rolegate.s3.operation.CopySource;
import dev.rolegate.s3.operation.DefaultHeaders;
import dev.rolegate.s3.operation.Operation;
import io.vertx.core.Future;
import java.util.Map;

/**
 * Takes out of an operation the options that change nothing in its bucket, since stores refuse them
 * there. Only a request that has one pays for a question to the store.
 */
final class IdleOptions {
  private IdleOptions() {}

  static Future<Passage> dropFrom(Passage passage) {
    return ofLocks(passage).compose(IdleOptions::ofEncryption).compose(IdleOptions::ofVersions);
  }

  private static Future<Passage> ofLocks(Passage passage) {
    Map<String, String> headers = passage.operation().headers();
    boolean noHold = headers.entrySet().contains(DefaultHeaders.NO_LEGAL_HOLD);
    if (!noHold && !headers.containsKey(DefaultHeaders.BYPASS)) {
      return Future.succeededFuture(passage);
    }
    return unlessUsed(
        passage,
        "object-lock",
        noHold ? DefaultHeaders.NO_LEGAL_HOLD.getKey() : DefaultHeaders.BYPASS);
  }

  private static Future<Passage> ofEncryption(Passage passage) {
    Map<String, String> headers = passage.operation().headers();
    return headers.entrySet().contains(DefaultHeaders.NO_BUCKET_KEY)
            && !headers.containsKey("x-amz-server-side-encryption")
        ? unlessUsed(passage, "encryption", DefaultHeaders.NO_BUCKET_KEY.getKey())
        : Future.succeededFuture(passage);
  }

  /** On a store without versions, each object is its own {@code null} version. */
  private static Future<Passage> ofVersions(Passage passage) {
    Operation operation = passage.operation();
    CopySource source = operation.source();
    if (!"null"
        .equals(source == null ? operation.parameters().get("versionId") : source.versionId())) {
      return Future.succeededFuture(passage);
    }
    OpenStore store = source == null ? passage.store() : passage.source().store();
    return store
        .subresources()
        .lacksVersions(
            source == null ? passage.bucketInStore() : passage.source().bucket(), store.client())
        .map(lacks -> lacks ? passage.with(passage.allowed().withoutVersion()) : passage);
  }

  private static Future<Passage> unlessUsed(Passage passage, String subresource, String header) {
    return passage
        .usageOf(subresource)
        .map(usage -> usage.isAbsent() ? passage.with(passage.allowed().without(header)) : passage);
  }
}
