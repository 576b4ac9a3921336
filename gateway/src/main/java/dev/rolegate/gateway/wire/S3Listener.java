package dev.rolegate.gateway.wire;

import dev.rolegate.gateway.wire.tls.ServerCertificate;
import dev.rolegate.gateway.wire.tls.TlsEngine;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.util.AsciiString;
import io.vertx.core.Future;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.NetSocket;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Listens on the S3 port. Each event loop has a server on it, and they accept connections in turn.
 */
public final class S3Listener {
  public static final int MAX_LINE_BYTES = 16 * 1024;
  public static final int MAX_HEADER_BYTES = 32 * 1024;

  private static final int BACKLOG = 4096;

  /**
   * The settings for client connections.
   *
   * @param certificate null for plain HTTP
   * @param timeout how long a client may keep the gateway waiting
   */
  public record Options(
      @Nullable ServerCertificate certificate, int maxConnections, Duration timeout) {}

  private final EventLoops loops;
  private final Options options;
  private final Consumer<ClientRequest> handler;
  private final AtomicInteger open = new AtomicInteger();
  private volatile boolean draining;
  private final List<NetServer> servers = new CopyOnWriteArrayList<>();

  public S3Listener(EventLoops loops, Options options, Consumer<ClientRequest> handler) {
    this.loops = loops;
    this.options = options;
    this.handler = handler;
  }

  /** Starts listening, and returns the port. */
  public Future<Integer> listen(String host, int port) {
    // With -1 the servers share one free port. With 0 each would take its own.
    NetServerOptions server =
        new NetServerOptions()
            .setHost(host)
            .setPort(port == 0 ? -1 : port)
            .setAcceptBacklog(BACKLOG)
            .setSslEngineOptions(TlsEngine.options());
    return Future.all(loops.all().stream().map(loop -> listenOn(loop, server)).toList())
        .map(listening -> listening.<NetServer>resultAt(0).actualPort());
  }

  /**
   * Stops accepting connections, and blocks until the requests in progress finish or the timeout
   * passes.
   */
  public void drain(Duration patience) {
    draining = true;
    List<Future<Void>> stopped = servers.stream().map(each -> each.shutdown(patience)).toList();
    // A client may reconnect as soon as its idle connection closes, so the socket must close first.
    for (EventLoop loop : loops.all()) {
      loop.submit(() -> VertxInternals.afterAcceptorTasks(loops.vertx())).await();
    }
    for (EventLoop loop : loops.all()) {
      loop.execute(() -> idle(loop).toList().forEach(ClientConnection::closeAfterWrites));
    }
    Future.join(stopped).await();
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

  void handle(ClientRequest request) {
    handler.accept(request);
  }

  private Future<NetServer> listenOn(EventLoop loop, NetServerOptions server) {
    return loop.submit(
            () -> loops.vertx().createNetServer(server).connectHandler(this::accept).listen())
        .onSuccess(servers::add);
  }

  /** TLS starts only here, so that a connection counts against the limit during its handshake. */
  @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail to happen.
  private void accept(NetSocket socket) {
    // At the limit, close an idle connection to admit the new one. Holding idle connections then
    // locks nobody out.
    boolean admitted = open.incrementAndGet() <= options.maxConnections() || evictOne();
    ClientConnection connection =
        new ClientConnection(VertxInternals.channelOf(socket), this, admitted);
    connection.channel.closeFuture().addListener(closed -> open.decrementAndGet());
    VertxInternals.replaceHandler(socket, new RequestDecoder(), connection);
    if (options.certificate() != null) {
      VertxInternals.acceptTls(socket, options.certificate().options())
          .onFailure(failure -> connection.close());
    }
  }

  /** Closes an idle connection to make room. One that is itself over the limit frees no slot. */
  private boolean evictOne() {
    Optional<ClientConnection> longestIdle =
        idle(EventLoop.current()).max(Comparator.comparingInt(connection -> connection.quiet));
    longestIdle.ifPresent(ClientConnection::evict);
    return longestIdle.filter(ClientConnection::isAdmitted).isPresent();
  }

  private static Stream<ClientConnection> idle(EventLoop loop) {
    return loop.openConnections.stream()
        .filter(ClientConnection.class::isInstance)
        .map(ClientConnection.class::cast)
        .filter(ClientConnection::isIdle);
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
