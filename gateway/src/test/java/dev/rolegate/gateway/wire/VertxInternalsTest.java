package dev.rolegate.gateway.wire;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.gateway.config.Tls;
import dev.rolegate.gateway.wire.tls.Certificates;
import dev.rolegate.gateway.wire.tls.SelfSigned;
import dev.rolegate.gateway.wire.tls.ServerCertificate;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.FixedLengthFrameDecoder;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.NetServer;
import io.vertx.core.net.ServerSSLOptions;
import io.vertx.core.net.impl.ConnectionBase;
import java.io.IOException;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLSocketFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What {@link VertxInternals} assumes of Vert.x. A failure here after an upgrade starts there. */
class VertxInternalsTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final EventLoops loops = new EventLoops();
  private final BlockingQueue<String> seen = new LinkedBlockingQueue<>();

  @AfterEach
  void stop() {
    loops.close();
  }

  /** Tells of each read, and sends it back. */
  private final class Echo extends ChannelInboundHandlerAdapter {
    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void channelRead(ChannelHandlerContext context, Object message) {
      seen.add(handlersOf(context.pipeline()) + " direct " + ((ByteBuf) message).isDirect());
      context.writeAndFlush(message);
    }
  }

  private static List<String> handlersOf(ChannelPipeline pipeline) {
    return pipeline.toMap().values().stream().map(each -> each.getClass().getSimpleName()).toList();
  }

  private NetServer echoServer(ServerSSLOptions tls) {
    return loops
        .vertx()
        .createNetServer()
        .connectHandler(
            socket -> {
              VertxInternals.replaceHandler(socket, new FixedLengthFrameDecoder(1), new Echo());
              if (tls != null) {
                VertxInternals.acceptTls(socket, tls);
              }
            })
        .listen(0, LOOPBACK.getHostAddress())
        .await();
  }

  private static void assertEchoes(Socket socket) throws IOException {
    socket.setSoTimeout(30_000);
    socket.getOutputStream().write(7);
    assertThat(socket.getInputStream().read()).isEqualTo(7);
  }

  @Test
  void ourHandlersAloneGetTheBytesAndVertxStillClosesTheConnection() throws Exception {
    NetServer server = echoServer(null);
    try (Socket socket = new Socket(LOOPBACK, server.actualPort())) {
      assertEchoes(socket);
      assertThat(seen).containsExactly("[FixedLengthFrameDecoder, Echo] direct true");
      server.close().await();
      assertThat(socket.getInputStream().read()).isEqualTo(-1);
    }
  }

  @Test
  void aServerThatShutsDownRefusesConnectionsOnceTheAcceptorHasCaughtUp() throws Exception {
    EventLoop loop = loops.all().get(0);
    NetServer server =
        loop.submit(
                () ->
                    loops
                        .vertx()
                        .createNetServer()
                        .connectHandler(
                            socket ->
                                VertxInternals.replaceHandler(
                                    socket, new FixedLengthFrameDecoder(1), new Echo()))
                        .listen(0, LOOPBACK.getHostAddress()))
            .await();
    int port = server.actualPort();
    try (Socket socket = new Socket(LOOPBACK, port)) {
      assertEchoes(socket);

      Future<Void> stopped = server.shutdown(Duration.ofMinutes(1));
      loop.submit(() -> VertxInternals.afterAcceptorTasks(loops.vertx())).await();

      assertThatThrownBy(() -> new Socket(LOOPBACK, port).close())
          .isInstanceOf(ConnectException.class);
      assertEchoes(socket);
      assertThat(stopped.isComplete()).isFalse();
    }
  }

  /** The first connection waits for its TLS context, and the second finds it ready. */
  @Test
  void tlsGoesInFrontOfThem(@TempDir Path folder) throws Exception {
    Tls.FromFiles files = SelfSigned.in(folder, Set.of("127.0.0.1"), Instant.now());
    NetServer server = echoServer(new ServerCertificate(files).options());
    SSLSocketFactory tls =
        Certificates.socketFactory(Certificates.read(files.certificate()).trust());
    for (int connection = 0; connection < 2; connection++) {
      try (Socket socket = tls.createSocket(LOOPBACK, server.actualPort())) {
        assertEchoes(socket);
        assertThat(seen.poll()).startsWith("[SslHandler, FixedLengthFrameDecoder, Echo]");
      }
    }
  }

  @Test
  void anAdminConnectionsBodiesAreCopiedJustBeforeVertxGetsThem() throws Exception {
    HttpServer server =
        loops
            .vertx()
            .createHttpServer(new HttpServerOptions().setHttp2ClearTextEnabled(false))
            .connectionHandler(VertxInternals::copyBodiesToHeap)
            .requestHandler(
                request ->
                    request
                        .body()
                        .onSuccess(
                            body ->
                                seen.add(
                                    body
                                        + " "
                                        + handlersOf(
                                            ((ConnectionBase) request.connection())
                                                .channelHandlerContext()
                                                .pipeline()))))
            .listen(0, LOOPBACK.getHostAddress())
            .await();
    try (Socket socket = new Socket(LOOPBACK, server.actualPort())) {
      socket
          .getOutputStream()
          .write("PUT / HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\n\r\nbody".getBytes(US_ASCII));
      assertThat(seen.poll(30, TimeUnit.SECONDS))
          .startsWith("body ")
          .endsWith("CopyToHeap, VertxHandler]");
    }
  }
}
