package dev.rolegate.gateway.store.copy;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.ConnectedStore;
import dev.rolegate.gateway.store.StoreReply;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.operation.ObjectHeaders;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Copies an object's tags, or fails with {@link NotKept}. R2 and B2 refuse tags, and Garage takes
 * the header and drops it.
 */
public record ObjectTags(StreamingCopier copier) {
  public static final String HEADER = "x-amz-tagging";

  /** The destination does not keep the source's tags. The message names the store, and no key. */
  public static final class NotKept extends RuntimeException {
    private NotKept(String why) {
      super(why, null, false, false);
    }

    private NotKept(ConnectedStore store, String behaviour) {
      this("the store " + store.name() + " " + behaviour);
    }
  }

  private static boolean hasTags(StoreResponse head) {
    return !requireNonNullElse(head.header("x-amz-tagging-count"), "0").equals("0");
  }

  /** The source's tags, as the headers of an upload to the destination. */
  public Future<Map<String, String>> of(
      ObjectLocation from, StoreResponse head, ObjectLocation to) {
    if (!hasTags(head)) {
      return Future.succeededFuture(Map.of());
    }
    if (to.store().client().store().embedded()) {
      return Future.failedFuture(new NotKept("the embedded store would lose them"));
    }
    return read(to)
        .transform(
            asked ->
                asked.cause() instanceof StoreRefusalException refusal
                        && refusal.stated().status() == 501
                    ? Future.<StoreReply>failedFuture(new NotKept(to.store(), "has no tags"))
                    : read(from))
        .map(reply -> ObjectHeaders.tagging(reply.body()))
        .map(tagging -> tagging.isEmpty() ? Map.of() : Map.of(HEADER, tagging));
  }

  /** Succeeds if the copy, which was sent tags, has some or is gone. */
  public Future<Void> confirm(ObjectLocation copy) {
    return read(copy)
        .transform(
            asked -> {
              int status =
                  asked.cause() instanceof StoreRefusalException refusal
                      ? refusal.stated().status()
                      : 0;
              if (status == 501
                  || (asked.succeeded() && !asked.result().body().contains("<Tag>"))) {
                throw new NotKept(copy.store(), "stored the copy without them");
              }
              return asked.succeeded() || status == 404
                  ? Future.succeededFuture()
                  : Future.failedFuture(asked.cause());
            });
  }

  /**
   * Converts a tagged write's failure to {@link NotKept} if the tags caused it. Only the message
   * distinguishes B2's refusal from any other 400.
   */
  public static Throwable explain(Throwable failure) {
    return failure instanceof StoreRefusalException refusal
            && (refusal.stated().status() == 501
                || (refusal.stated().status() == 400
                    && refusal.stated().getMessage().contains(HEADER)))
        ? new NotKept(refusal.store(), "refuses them")
        : failure;
  }

  /** The object's tags as {@code key=value}, given its head. */
  public Future<Set<String>> listOf(ObjectLocation at, StoreResponse head) {
    return hasTags(head)
        ? read(at)
            .map(reply -> Set.copyOf(List.of(ObjectHeaders.tagging(reply.body()).split("&", -1))))
        : Future.succeededFuture(Set.of());
  }

  private Future<StoreReply> read(ObjectLocation at) {
    return copier.call(at.store(), at.request("GET", Map.of("tagging", ""), Map.of()));
  }
}
