package dev.rolegate.gateway.store;

import dev.rolegate.gateway.wire.HeaderWriter;
import dev.rolegate.gateway.wire.StoreCall;
import dev.rolegate.gateway.wire.StoreConnectionPool;
import dev.rolegate.gateway.wire.StoreResponse;
import dev.rolegate.gateway.wire.tls.Certificates;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Signer;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;

/** Signs and sends requests to the store, on the calling event loop. */
public final class StoreClient {
  /** A body up to this size is buffered whole, and counts against no budget. */
  public static final int SMALL_BYTES = 64 * 1024;

  public static final byte[] NO_BODY = new byte[0];

  private final StoreEndpoint store;
  private final Signer signer;
  private final Clock clock;
  private final StoreConnectionPool pool;

  /** The timeout is the longest that the store may send nothing. */
  public StoreClient(StoreEndpoint store, Duration timeout, Clock clock, LongConsumer latencies) {
    this.store = store;
    this.signer = new Signer(store.region(), "s3");
    this.clock = clock;
    this.pool =
        new StoreConnectionPool(
            store.endpoint().getHost().replaceAll("[\\[\\]]", ""),
            store.port(),
            store.isHttps() ? Certificates.clientOptions(store.trust()) : null,
            timeout,
            latencies);
  }

  public StoreEndpoint store() {
    return store;
  }

  public StoreConnectionPool pool() {
    return pool;
  }

  /** Writes the signed headers for a body of {@code length} bytes, followed by {@code start}. */
  public StoreCall begin(
      StoreCall call, StoreRequest request, String payloadHash, long length, byte[] start) {
    String query = Query.canonical(request.parameters());
    HeaderWriter head = new HeaderWriter();
    Map<String, String> toSign = new HashMap<>(4);
    toSign.put("host", store.endpoint().getAuthority());
    request
        .headers()
        .forEach(
            (name, value) -> {
              if (isSigned(name)) {
                toSign.put(name, value);
              } else {
                head.add(name, value);
              }
            });
    signer
        .sign(
            store.key().current(),
            request.method(),
            request.path(),
            query,
            toSign,
            payloadHash,
            clock.instant())
        .forEach(head::add);
    if (length > 0 || request.method().equals("PUT") || request.method().equals("POST")) {
      head.add("content-length", Long.toString(length));
    }
    call.begin(
        request.method(),
        query.isEmpty() ? request.path() : request.path() + "?" + query,
        head,
        start);
    return call;
  }

  /**
   * Sends a request whose body is in memory. A store may close a pooled connection just as it is
   * reused; an idempotent request is then retried on a new connection.
   *
   * @param guard sees each call before it is sent, and throws to stop it
   */
  public Future<StoreResponse> send(
      StoreRequest request, String payloadHash, byte[] body, Consumer<StoreCall> guard) {
    Function<StoreCall, Future<StoreResponse>> attempt =
        call -> {
          try {
            guard.accept(call);
            begin(call, request, payloadHash, body.length, body).end();
          } catch (RuntimeException e) {
            call.reset();
            throw e;
          }
          return call.answer();
        };
    return pool.call()
        .compose(
            call ->
                attempt
                    .apply(call)
                    .recover(
                        failure ->
                            call.wasStale(failure) && request.canBeRepeated()
                                ? pool.callAnew().compose(attempt)
                                : Future.failedFuture(failure)))
        .compose(
            answer ->
                answer.status() == 400 && request.method().equals("HEAD")
                    ? withCause(answer, request, guard)
                    : Future.succeededFuture(answer));
  }

  /**
   * A HEAD response has no body, so a 400 could be the caller's fault or, on Amazon, the gateway's
   * expired token. A GET of one byte returns the same error with its cause.
   */
  private Future<StoreResponse> withCause(
      StoreResponse bodiless, StoreRequest head, Consumer<StoreCall> guard) {
    StoreRequest get = new StoreRequest("GET", head.path(), head.parameters(), head.headers());
    get.headers().remove("accept-encoding");
    if (head.path().indexOf('/', 1) < 0) {
      get.parameters().put("max-keys", "1");
    } else if (!head.parameters().containsKey("partNumber")) {
      get.headers().putIfAbsent("range", "bytes=0-0");
    }
    return send(get, Digests.EMPTY_SHA256, NO_BODY, guard)
        .onFailure(failure -> bodiless.reset())
        .map(
            answer -> {
              boolean same = answer.status() == 400;
              (same ? bodiless : answer).reset();
              return same ? answer : bodiless;
            });
  }

  /** Sends a small request of the gateway's own, and reads the whole response. */
  public Future<StoreReply> call(StoreRequest request, String payloadHash, byte[] body) {
    return send(request, payloadHash, body, call -> {}).compose(StoreReply::read);
  }

  public Future<StoreReply> call(StoreRequest request) {
    return call(request, Digests.EMPTY_SHA256, NO_BODY);
  }

  /** S3Proxy mis-hashes header bytes beyond ASCII, and does not require signed headers. */
  private boolean isSigned(String name) {
    return !store.embedded()
        && (name.startsWith("x-amz-") || name.equals("content-md5") || name.equals("content-type"));
  }
}
