package dev.rolegate.gateway.s3port;

import dev.rolegate.authz.decision.Decider;
import dev.rolegate.gateway.bucket.Buckets;
import dev.rolegate.gateway.config.Address;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.exchange.Arrival;
import dev.rolegate.gateway.forward.Forwarder;
import dev.rolegate.gateway.forward.Shared;
import dev.rolegate.gateway.identity.Authenticator;
import dev.rolegate.gateway.limit.Budget;
import dev.rolegate.gateway.netty.Connections;
import dev.rolegate.gateway.store.Store;
import dev.rolegate.gateway.store.StoreClient;
import dev.rolegate.gateway.tls.ServerCertificate;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import io.vertx.core.Vertx;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.SocketAddress;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The S3 server: one verticle, with one client to the store, on each event loop.
 *
 * @param certificate null for plain HTTP
 * @param bucketWorkers runs the blocking calls that create and delete buckets
 */
public record S3Port(
    Settings settings,
    @Nullable ServerCertificate certificate,
    Store store,
    Shared shared,
    Authenticator authenticator,
    Buckets buckets,
    WorkerExecutor bucketWorkers,
    Clock clock) {
  static final int MAX_LINE_BYTES = 16 * 1024;
  static final int MAX_HEADER_BYTES = 32 * 1024;

  /** Above the store's, so that a silent store is reported rather than the client dropped. */
  private static final int SILENCE_SECONDS = 330;

  /** Starts listening, and gives the port. */
  public Future<Integer> listen(Vertx vertx, int eventLoops) {
    Budget documents = new Budget(16L << 20, StoreClient.CHUNK_BYTES);
    Cors cors = new Cors();
    Supplier<Decider> deciders = () -> new Decider(shared.world().get(), clock.instant());
    AtomicInteger port = new AtomicInteger();
    Supplier<VerticleBase> verticle =
        () ->
            new VerticleBase() {
              @Override
              public Future<?> start() {
                Forwarder forwarder = new Forwarder(new StoreClient(vertx, store, clock), shared);
                BucketOperations bucketOperations =
                    new BucketOperations(buckets, bucketWorkers, store);
                Dispatcher dispatcher =
                    new Dispatcher(forwarder, bucketOperations, documents, settings.region());
                S3Handler handler =
                    new S3Handler(
                        new Arrival.Reader(settings.ingress()),
                        deciders,
                        cors,
                        authenticator,
                        new FormUploads(deciders, authenticator, forwarder),
                        dispatcher);
                return vertx
                    .createHttpServer(options())
                    .requestHandler(handler)
                    .invalidRequestHandler(S3Handler::refuseMalformed)
                    .exceptionHandler(failure -> {})
                    .connectionHandler(Connections::fromClient)
                    .listen(socket())
                    .onSuccess(server -> port.set(server.actualPort()));
              }
            };
    return vertx
        .deployVerticle(verticle, new DeploymentOptions().setInstances(eventLoops))
        .map(deployed -> port.get());
  }

  private SocketAddress socket() {
    Address address = settings.listen();
    return address.port() == 0
        ? SocketAddress.sharedRandomPort(1, address.host())
        : SocketAddress.inetSocketAddress(address.port(), address.host());
  }

  private HttpServerOptions options() {
    return new HttpServerOptions()
        .setSsl(certificate != null)
        .setKeyCertOptions(certificate == null ? null : KeyCertOptions.wrap(certificate))
        .setHttp2ClearTextEnabled(false)
        .setPerFrameWebSocketCompressionSupported(false)
        .setPerMessageWebSocketCompressionSupported(false)
        .setMaxInitialLineLength(MAX_LINE_BYTES)
        .setMaxHeaderSize(MAX_HEADER_BYTES)
        .setMaxChunkSize(StoreClient.CHUNK_BYTES)
        .setIdleTimeout(SILENCE_SECONDS);
  }
}
