package dev.rolegate.gateway.wire;

import io.netty.channel.Channel;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.FastThreadLocal;
import io.vertx.core.Future;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.ConnectOptions;
import io.vertx.core.net.SocketAddress;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one store, with a separate pool for each event loop. A request holds two
 * connections at most, so the limit on client connections bounds the pool, and no request waits for
 * another's slow call.
 */
public final class StoreConnectionPool {
  private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
  private static final long LOOKUP_FRESH_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final String host;
  private final int port;
  private final @Nullable ClientSSLOptions tls;
  private final Duration timeout;
  private final LongConsumer latencies;
  private final AtomicInteger open = new AtomicInteger();

  private final FastThreadLocal<Deque<StoreConnection>> idle =
      new FastThreadLocal<>() {
        @Override
        protected Deque<StoreConnection> initialValue() {
          return new ArrayDeque<>();
        }
      };

  private @Nullable CompletableFuture<List<InetAddress>> lookup;
  private long lookedUpAt;

  /**
   * Creates an empty pool.
   *
   * @param tls null for plain HTTP
   * @param timeout how long the store may keep the gateway waiting
   * @param latencies receives the nanoseconds from the end of each request to the head of its
   *     response
   */
  public StoreConnectionPool(
      String host,
      int port,
      @Nullable ClientSSLOptions tls,
      Duration timeout,
      LongConsumer latencies) {
    this.latencies = latencies;
    this.host = host;
    this.port = port;
    this.tls = tls;
    this.timeout = timeout;
  }

  /** A call on the connection that was used last, or on a new one. It must be ended or reset. */
  public Future<StoreCall> call() {
    StoreConnection connection = idle.get().pollLast();
    if (connection == null) {
      return callAnew();
    }
    return Future.succeededFuture(connection.newCall());
  }

  /** A call on a new connection. */
  public Future<StoreCall> callAnew() {
    return EventLoop.await(addresses())
        .compose(addresses -> connect(addresses, 0))
        .map(StoreConnection::newCall);
  }

  public int connections() {
    return open.get();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail to happen.
  void count(Channel channel) {
    open.incrementAndGet();
    channel.closeFuture().addListener(closed -> open.decrementAndGet());
  }

  void noteLatency(long nanos) {
    latencies.accept(nanos);
  }

  Duration timeout() {
    return timeout;
  }

  void rest(StoreConnection connection) {
    idle.get().addLast(connection);
  }

  void forget(StoreConnection connection) {
    idle.get().remove(connection);
  }

  /**
   * Resolves the host with the JVM's resolver, as the AWS SDK does for the gateway's own calls.
   * Vert.x's resolver returns only one address. One lookup runs at a time, so an unresponsive name
   * server blocks only one worker.
   */
  private synchronized CompletableFuture<List<InetAddress>> addresses() {
    if (lookup == null
        || (lookup.isDone() && System.nanoTime() - lookedUpAt > LOOKUP_FRESH_NANOS)) {
      lookedUpAt = System.nanoTime();
      lookup =
          EventLoop.offload(() -> List.of(InetAddress.getAllByName(host)))
              .toCompletionStage()
              .toCompletableFuture();
    }
    return lookup;
  }

  /** Tries each address in turn. */
  private Future<StoreConnection> connect(List<InetAddress> addresses, int index) {
    ConnectOptions options =
        new ConnectOptions()
            .setRemoteAddress(
                SocketAddress.inetSocketAddress(new InetSocketAddress(addresses.get(index), port)))
            .setHost(host)
            .setPort(port)
            .setTimeout(CONNECT_TIMEOUT_MILLIS)
            .setSsl(tls != null)
            .setSslOptions(tls);
    if (NetUtil.createByteArrayFromIpAddressString(host) == null && !host.endsWith(".")) {
      options.setSniServerName(host);
    }
    return EventLoop.current()
        .connect(options)
        .map(socket -> new StoreConnection(socket, this))
        .recover(
            failure ->
                index + 1 < addresses.size()
                    ? connect(addresses, index + 1)
                    : Future.failedFuture(new ConnectException().initCause(failure)));
  }
}
