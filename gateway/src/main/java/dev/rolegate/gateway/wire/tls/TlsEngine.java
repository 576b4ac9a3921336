package dev.rolegate.gateway.wire.tls;

import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.net.SSLEngineOptions;

/** The implementation of TLS that both ports and the connections to stores use. */
public final class TlsEngine {
  private TlsEngine() {}

  /** The JDK's. A handshake's arithmetic runs on a worker, so that it holds up no event loop. */
  public static SSLEngineOptions options() {
    return new JdkSSLEngineOptions().setUseWorkerThread(true);
  }
}
