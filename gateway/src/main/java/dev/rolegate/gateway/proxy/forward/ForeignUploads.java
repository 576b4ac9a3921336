package dev.rolegate.gateway.proxy.forward;

import dev.rolegate.gateway.store.MinioUploadIds;
import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.xml.XmlFilter;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Removes other buckets' uploads from a listing without a prefix: see {@link MinioUploadIds}.
 *
 * @param list asks the store for a listing of the same bucket, with these parameters
 */
record ForeignUploads(Function<Map<String, String>, Future<String>> list) {
  private static final int MAX_KEYS = 10_000;

  /** Whether the response to a listing with these parameters may have any. */
  static boolean mayBeIn(Map<String, String> parameters) {
    return parameters.containsKey("uploads") && parameters.getOrDefault("prefix", "").isEmpty();
  }

  Future<String> removeFrom(String document) {
    Set<String> confirmed = new HashSet<>();
    return EventLoop.offload(() -> keysInDoubt(document))
        .compose(keys -> confirm(keys, confirmed))
        .compose(done -> EventLoop.offload(() -> keepOnly(confirmed, document)));
  }

  private static List<String> keysInDoubt(String document) {
    List<String> keys =
        XmlText.contents(document, "Upload")
            .filter(upload -> MinioUploadIds.matches(idOf(upload)))
            .flatMap(upload -> XmlText.first(upload, "Key").stream())
            .distinct()
            .toList();
    if (keys.size() > MAX_KEYS) {
      throw ErrorCode.SLOW_DOWN.because(
          "The store has too many open uploads to list: name an upload's key as the prefix.");
    }
    return keys;
  }

  /** Lists each key in turn, and collects the ids that the bucket has under it. */
  private Future<Void> confirm(List<String> keys, Set<String> ids) {
    Promise<Void> done = Promise.promise();
    confirmNext(keys.iterator(), ids, done);
    return done.future();
  }

  private void confirmNext(Iterator<String> keys, Set<String> ids, Promise<Void> done) {
    if (!keys.hasNext()) {
      done.complete();
      return;
    }
    Future.succeededFuture(keys.next())
        .compose(key -> list.apply(Map.of("uploads", "", "max-uploads", "1000", "prefix", key)))
        .map(
            page -> ids.addAll(XmlText.contents(page, "Upload").map(ForeignUploads::idOf).toList()))
        .onComplete(added -> confirmNext(keys, ids, done), done::fail);
  }

  private static String keepOnly(Set<String> confirmed, String document) {
    return XmlFilter.apply(
        Map.of(
            "Upload",
            upload -> {
              String id = idOf(upload);
              return confirmed.contains(id) || !MinioUploadIds.matches(id)
                  ? "<Upload>" + upload + "</Upload>"
                  : "";
            }),
        document);
  }

  private static String idOf(String upload) {
    return XmlText.first(upload, "UploadId").orElse("");
  }
}
