package dev.rolegate.gateway.store;

import dev.rolegate.gateway.netty.Connections;
import dev.rolegate.s3.http.Query;
import dev.rolegate.s3.signature.Digests;
import dev.rolegate.s3.signature.Signer;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientAgent;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.TrustOptions;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;

/** Signs and sends requests to the store. Each event loop has its own, with its own connections. */
public final class StoreClient {
  public static final int CHUNK_BYTES = 64 * 1024;
  private static final int MAX_CONNECTIONS = 1024;
  private static final int MAX_WAITING = 4096;
  private static final int CONNECT_TIMEOUT_MILLIS = 10_000;

  /**
   * Counts bytes in either direction, unlike a request's idle timeout, which would kill a long
   * upload.
   */
  private static final int SILENCE_SECONDS = 300;

  /** Below the idle timeouts of stores, so that a pooled connection is rarely found closed. */
  private static final int KEEP_ALIVE_SECONDS = 15;

  private final Store store;
  private final Signer signer;
  private final Clock clock;
  private final HttpClientAgent http;

  public StoreClient(Vertx vertx, Store store, Clock clock) {
    this.store = store;
    this.signer = new Signer(store.region(), "s3");
    this.clock = clock;
    HttpClientOptions options =
        new HttpClientOptions()
            .setDefaultHost(store.endpoint().getHost().replaceAll("[\\[\\]]", ""))
            .setDefaultPort(store.port())
            .setSsl(store.isHttps())
            .setVerifyHost(true)
            .setForceSni(store.isHttps() && !store.endpoint().getHost().matches("[0-9.]+|\\[.*"))
            .setConnectTimeout(CONNECT_TIMEOUT_MILLIS)
            .setIdleTimeout(SILENCE_SECONDS)
            .setKeepAliveTimeout(KEEP_ALIVE_SECONDS)
            .setMaxChunkSize(CHUNK_BYTES)
            .setMaxHeaderSize(64 * 1024);
    if (store.trust() != null) {
      options.setTrustOptions(TrustOptions.wrap(store.trust()));
    }
    this.http =
        vertx
            .httpClientBuilder()
            .with(options)
            .with(
                new PoolOptions().setHttp1MaxSize(MAX_CONNECTIONS).setMaxWaitQueueSize(MAX_WAITING))
            .withConnectHandler(Connections::toStore)
            .build();
  }

  public Store store() {
    return store;
  }

  /**
   * Gets a connection, and prepares the signed head for a body of that many bytes. Nothing is
   * written yet.
   */
  public Future<HttpClientRequest> open(StoreRequest request, String payloadHash, long length) {
    String query = Query.canonical(request.parameters());
    // No timeout here: Vert.x never cancels that timer, which would keep every exchange's buffers
    // alive.
    RequestOptions options =
        new RequestOptions()
            .setMethod(HttpMethod.valueOf(request.method()))
            .setURI(query.isEmpty() ? request.path() : request.path() + "?" + query);
    return http.request(options)
        .map(
            upstream -> {
              Map<String, String> toSign = new HashMap<>();
              toSign.put("host", store.endpoint().getAuthority());
              request
                  .headers()
                  .forEach(
                      (name, value) -> {
                        if (isSigned(name)) {
                          toSign.put(name, value);
                        } else {
                          upstream.putHeader(name, value);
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
                  .forEach(upstream::putHeader);
              if (length > 0 || request.method().equals("PUT") || request.method().equals("POST")) {
                upstream.putHeader("content-length", Long.toString(length));
              }
              // The response fails too, and that is where failures are handled.
              return upstream.exceptionHandler(failure -> {});
            });
  }

  /** Sends a small request of the gateway's own, and reads the whole answer. */
  public Future<StoreReply> call(StoreRequest request, String payloadHash, byte[] body) {
    return open(request, payloadHash, body.length)
        .compose(upstream -> upstream.send(Buffer.buffer(body)).compose(StoreReply::read));
  }

  public Future<StoreReply> call(StoreRequest request) {
    return call(request, Digests.EMPTY_SHA256, new byte[0]);
  }

  /** S3Proxy mis-hashes header bytes beyond ASCII, and does not insist on signed headers. */
  private boolean isSigned(String name) {
    return !store.embedded()
        && (name.startsWith("x-amz-") || name.equals("content-md5") || name.equals("content-type"));
  }
}
