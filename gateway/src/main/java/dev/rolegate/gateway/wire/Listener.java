package dev.rolegate.gateway.wire;

import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.AsciiString;
import io.vertx.core.Future;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Comparator;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;

/** The S3 port's socket. */
public final class Listener {
  public static final int MAX_LINE_BYTES = 16 * 1024;
  public static final int MAX_HEADER_BYTES = 32 * 1024;

  private static final int BACKLOG = 4096;

  /**
   * How it treats connections.
   *
   * @param tls null for plain HTTP
   * @param timeout how long a client may keep the gateway waiting
   */
  public record Options(@Nullable SSLContext tls, int maxConnections, Duration timeout) {}

  private final Loops loops;
  private final Options options;
  private final Consumer<Request> handler;
  private final AtomicInteger open = new AtomicInteger();
  private volatile boolean draining;
  private @Nullable Channel socket;

  public Listener(Loops loops, Options options, Consumer<Request> handler) {
    this.loops = loops;
    this.options = options;
    this.handler = handler;
  }

  /** Starts listening, and gives the port. Blocks. */
  public Future<Integer> listen(String host, int port) {
    ChannelFuture bound =
        new ServerBootstrap()
            .group(loops.group)
            .channel(
                Epoll.isAvailable() ? EpollServerSocketChannel.class : NioServerSocketChannel.class)
            .option(ChannelOption.SO_BACKLOG, BACKLOG)
            .option(ChannelOption.SO_REUSEADDR, true)
            .childHandler(
                new ChannelInitializer<>() {
                  @Override
                  protected void initChannel(Channel channel) {
                    accept(channel);
                  }
                })
            .bind(new InetSocketAddress(host, port))
            .awaitUninterruptibly();
    socket = bound.channel();
    return bound.isSuccess()
        ? Future.succeededFuture(((InetSocketAddress) socket.localAddress()).getPort())
        : Future.failedFuture(bound.cause());
  }

  /**
   * Takes no more connections, and waits that long at most for the requests in progress. Blocks.
   */
  public void drain(Duration patience) throws InterruptedException {
    draining = true;
    if (socket != null) {
      socket.close().await();
    }
    for (Loop loop : loops.all()) {
      loop.events.execute(() -> idle(loop).toList().forEach(ClientLink::closeAfterWrites));
    }
    for (long left = patience.toMillis(); left > 0 && open.get() > 0; left -= 20) {
      Thread.sleep(20);
    }
  }

  public int connections() {
    return open.get();
  }

  public boolean isDraining() {
    return draining;
  }

  Options options() {
    return options;
  }

  void handle(Request request) {
    handler.accept(request);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail to happen.
  private void accept(Channel channel) {
    channel.closeFuture().addListener(closed -> open.decrementAndGet());
    // An idle connection gives way to a new one, so that holding them open shuts nobody out.
    boolean admitted = open.incrementAndGet() <= options.maxConnections() || evictOne();
    if (options.tls() != null) {
      SSLEngine engine = options.tls().createSSLEngine();
      engine.setUseClientMode(false);
      channel.pipeline().addLast(new SslHandler(engine, Loop.current().workers()));
    }
    channel.pipeline().addLast(new RequestDecoder(), new ClientLink(channel, this, admitted));
  }

  /** One that was not admitted is closed in its turn, and makes no room. */
  private boolean evictOne() {
    Optional<ClientLink> longestIdle =
        idle(Loop.current()).max(Comparator.comparingInt(link -> link.quiet));
    longestIdle.ifPresent(ClientLink::evict);
    return longestIdle.filter(ClientLink::isAdmitted).isPresent();
  }

  private static Stream<ClientLink> idle(Loop loop) {
    return loop.links.stream()
        .filter(ClientLink.class::isInstance)
        .map(ClientLink.class::cast)
        .filter(ClientLink::isIdle);
  }

  private static final class RequestDecoder extends HttpRequestDecoder {
    RequestDecoder() {
      super(
          new HttpDecoderConfig()
              .setHeadersFactory(HeaderLines.FACTORY)
              .setMaxInitialLineLength(MAX_LINE_BYTES)
              .setMaxHeaderSize(MAX_HEADER_BYTES)
              .setMaxChunkSize(ReadSizes.MAX_BYTES));
    }

    @Override
    protected AsciiString splitHeaderName(byte[] line, int start, int length) {
      return HeaderNames.read(line, start, length);
    }

    @Override
    protected void handleTransferEncodingChunkedWithContentLength(HttpMessage message) {
      throw new IllegalArgumentException("two lengths");
    }
  }
}
