package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.condition.ObjectState;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Fetches an object's state from the store, to check a condition. For use on an event loop. */
public record ObjectLookup(StoreClient client) {
  private static final Logger LOG = LoggerFactory.getLogger(ObjectLookup.class);

  /** The object's state according to a GET or HEAD response. */
  public static ObjectState stateIn(StoreResponse answer) {
    return new ObjectState(
        requireNonNullElse(answer.header("etag"), ""),
        Conditions.time(answer.header("last-modified")).orElse(null),
        answer.length());
  }

  /** The object, or the version, that the request names. Empty if there is none. */
  Future<Optional<ObjectState>> stateOf(StoreRequest request) {
    StoreRequest head =
        new StoreRequest("HEAD", request.path(), request.parameters(), request.headers());
    head.parameters().keySet().retainAll(Set.of("versionId"));
    head.headers()
        .keySet()
        .removeIf(name -> !name.startsWith("x-amz-server-side-encryption-customer-"));
    return client
        .call(head)
        .compose(
            reply -> {
              if (reply.succeeded()) {
                Optional<ObjectState> stated = Optional.of(stateIn(reply.head()));
                // The embedded store reports a folder marker's ETag only in listings.
                return reply.header("etag") != null
                    ? Future.succeededFuture(stated)
                    : listed(head).map(found -> found.or(() -> stated));
              } else if (reply.status() == 404
                  || "true".equals(reply.header("x-amz-delete-marker"))) {
                return Future.succeededFuture(Optional.empty());
              } else if (reply.status() / 100 != 4) {
                throw failure(reply);
              }
              return listed(head);
            });
  }

  /** Reads the state from a listing, which unlike a HEAD needs no SSE-C key. */
  private Future<Optional<ObjectState>> listed(StoreRequest head) {
    int slash = head.path().indexOf('/', 1);
    String key = PercentCoding.decode(head.path().substring(slash + 1));
    String version = head.parameters().get("versionId");
    Map<String, String> query =
        version == null
            ? Map.of("prefix", key, "max-keys", "1")
            : Map.of("prefix", key, "max-keys", "500", "versions", "");
    return client
        .call(new StoreRequest("GET", head.path().substring(0, slash), query, Map.of()))
        .map(
            reply -> {
              if (!reply.succeeded()) {
                throw failure(reply);
              }
              Optional<ObjectState> found =
                  XmlText.contents(reply.body(), version == null ? "Contents" : "Version")
                      .filter(entry -> field(entry, "Key").equals(key))
                      .filter(entry -> version == null || field(entry, "VersionId").equals(version))
                      .findFirst()
                      .map(
                          entry ->
                              new ObjectState(
                                  field(entry, "ETag"),
                                  Conditions.time(field(entry, "LastModified")).orElse(null),
                                  Long.parseLong(field(entry, "Size"))));
              if (found.isEmpty() && version != null) {
                throw ErrorCode.INVALID_ARGUMENT.because(
                    "The store does not show that version, so its condition cannot be checked.");
              }
              return found;
            });
  }

  private static String field(String entry, String name) {
    return XmlText.first(entry, name).orElse("");
  }

  private S3Exception failure(StoreReply reply) {
    S3Exception stated = reply.error();
    if (stated.is(ErrorCode.INVALID_ARGUMENT) && client.store().embedded()) {
      // The error explains why no file can have that key.
      return stated;
    }
    LOG.warn(
        "Cannot check a condition: {} answered {} {}",
        client.store(),
        stated.status(),
        stated.code());
    return reply.status() >= 500 || reply.status() == 429
        ? ErrorCode.SERVICE_UNAVAILABLE.because("The store is failing. Please try again.")
        : ErrorCode.BAD_GATEWAY.because(
            "The store refused the gateway. The gateway's log has the cause.");
  }
}
