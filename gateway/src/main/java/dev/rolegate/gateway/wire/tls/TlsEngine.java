package dev.rolegate.gateway.wire.tls;

import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.net.SSLEngineOptions;

/** The implementation of TLS that both ports and the connections to stores use. */
public final class TlsEngine {
  private TlsEngine() {}

  /**
   * Uses the JDK's engine. A handshake's cryptography runs on a worker, so that it does not block
   * an event loop.
   */
  public static SSLEngineOptions options() {
    return new JdkSSLEngineOptions().setUseWorkerThread(true);
  }
}
