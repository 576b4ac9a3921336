package dev.rolegate.gateway.wire;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.NetUtil;
import io.netty.util.concurrent.FastThreadLocal;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongConsumer;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one store; each loop has its own. A request holds two at most, so the limit on
 * clients bounds them, and nobody waits behind another's slow call.
 */
public final class StorePool {
  private static final int CONNECT_TIMEOUT_MILLIS = 10_000;
  private static final long LOOKUP_FRESH_NANOS = TimeUnit.SECONDS.toNanos(5);

  private final String host;
  private final int port;
  private final @Nullable SSLContext tls;
  private final Duration timeout;
  private final LongConsumer latencies;
  private final AtomicInteger open = new AtomicInteger();

  private final FastThreadLocal<Deque<StoreLink>> idle =
      new FastThreadLocal<>() {
        @Override
        protected Deque<StoreLink> initialValue() {
          return new ArrayDeque<>();
        }
      };

  private @Nullable CompletableFuture<List<InetAddress>> lookup;
  private long lookedUpAt;

  /**
   * Makes an empty pool.
   *
   * @param tls null for plain HTTP
   * @param timeout how long the store may keep the gateway waiting
   * @param latencies is told the nanoseconds from the end of each request to the head of its answer
   */
  public StorePool(
      String host, int port, @Nullable SSLContext tls, Duration timeout, LongConsumer latencies) {
    this.latencies = latencies;
    this.host = host;
    this.port = port;
    this.tls = tls;
    this.timeout = timeout;
  }

  /** A call on the connection that was used last, or on a new one. It must be ended or reset. */
  public Future<StoreCall> call() {
    StoreLink link = idle.get().pollLast();
    if (link == null) {
      return callAnew();
    }
    return Future.succeededFuture(link.newCall());
  }

  /** A call on a new connection. */
  public Future<StoreCall> callAnew() {
    return Loop.await(addresses())
        .compose(addresses -> connect(addresses, 0))
        .map(StoreLink::newCall);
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

  void rest(StoreLink link) {

    idle.get().addLast(link);
  }

  void forget(StoreLink link) {
    idle.get().remove(link);
  }

  /** One lookup at a time, so that a silent name server takes one worker at most. */
  private synchronized CompletableFuture<List<InetAddress>> addresses() {
    if (lookup == null
        || (lookup.isDone() && System.nanoTime() - lookedUpAt > LOOKUP_FRESH_NANOS)) {
      lookedUpAt = System.nanoTime();
      lookup =
          CompletableFuture.supplyAsync(
              () -> {
                try {
                  return List.of(InetAddress.getAllByName(host));
                } catch (UnknownHostException e) {
                  throw new CompletionException(e);
                }
              },
              Loop.current().workers());
    }
    return lookup;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The listeners get the outcomes.
  private Future<StoreLink> connect(List<InetAddress> addresses, int index) {
    Promise<StoreLink> connected = Promise.promise();
    new Bootstrap()
        .group(Loop.current().events)
        .channel(Epoll.isAvailable() ? EpollSocketChannel.class : NioSocketChannel.class)
        .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
        // A store may send its error and close while the body is being written. It must still be
        // read.
        .option(ChannelOption.AUTO_CLOSE, false)
        .handler(new ChannelInboundHandlerAdapter())
        .connect(new InetSocketAddress(addresses.get(index), port))
        .addListener(
            (ChannelFutureListener)
                attempt -> {
                  if (attempt.isSuccess()) {
                    setUp(attempt.channel(), connected);
                  } else {
                    connected.fail(new IOException(attempt.cause()));
                  }
                });
    return connected
        .future()
        .recover(
            failure ->
                index + 1 < addresses.size()
                    ? connect(addresses, index + 1)
                    : Future.failedFuture(failure));
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The listeners get the outcomes.
  private void setUp(Channel channel, Promise<StoreLink> connected) {

    StoreLink link = new StoreLink(channel, this);
    if (tls == null) {
      connected.complete(link);
      return;
    }
    SSLEngine engine = tls.createSSLEngine(host, port);
    engine.setUseClientMode(true);
    SSLParameters parameters = engine.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    if (NetUtil.createByteArrayFromIpAddressString(host) == null && !host.endsWith(".")) {
      parameters.setServerNames(List.of(new SNIHostName(host)));
    }
    engine.setSSLParameters(parameters);
    SslHandler handler = new SslHandler(engine, Loop.current().workers());
    handler
        .handshakeFuture()
        .addListener(
            done ->
                connected.complete(link, done.isSuccess() ? null : new IOException(done.cause())));
    channel.pipeline().addFirst(handler);
  }
}
