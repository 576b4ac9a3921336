package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.operation.ObjectHeaders;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;

/** Compares the response headers of objects. */
final class ObjectMetadata {
  /** What stores give an object that was written without a type. */
  private static final Set<String> NO_TYPE =
      Set.of("", "application/octet-stream", "binary/octet-stream", "application/unknown");

  private ObjectMetadata() {}

  /**
   * Whether two objects, possibly on different stores, have the same metadata and content headers.
   * A folder marker's content headers are ignored, because a file-based store sets its own.
   */
  static boolean areAlike(String key, StoreResponse one, StoreResponse other) {
    List<Map<String, String>> both = List.of(of(one), of(other));
    if (key.endsWith("/")) {
      both.forEach(headers -> headers.keySet().removeIf(name -> !name.startsWith("x-amz-meta-")));
    }
    return both.get(0).equals(both.get(1));
  }

  /** Whether two responses for one key come from the same write. */
  static boolean isSameVersion(StoreResponse earlier, StoreResponse later) {
    return of(earlier).equals(of(later))
        && Stream.of("etag", "last-modified", "x-amz-version-id")
            .allMatch(name -> Objects.equals(earlier.header(name), later.header(name)));
  }

  private static Map<String, String> of(StoreResponse head) {
    Map<String, String> headers = ObjectHeaders.of(head.headers());
    // Stores format a content type's parameters differently.
    headers.computeIfPresent(
        "content-type",
        (name, type) ->
            NO_TYPE.contains(type) ? null : type.replace(" ", "").toLowerCase(Locale.ROOT));
    headers.computeIfPresent(
        "expires", (name, time) -> Conditions.time(time).map(Instant::toString).orElse(time));
    return headers;
  }
}
