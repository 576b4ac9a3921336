package dev.rolegate.gateway.store;

import java.net.URI;
import java.util.List;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Where the store is, and the key to sign with.
 *
 * @param embedded whether it is the gateway's own
 * @param trust null for the JVM's
 */
public record Store(
    URI endpoint,
    String region,
    StoreKey key,
    boolean embedded,
    @Nullable TrustManagerFactory trust) {
  boolean isHttps() {
    return endpoint.getScheme().equals("https");
  }

  int port() {
    return endpoint.getPort() >= 0 ? endpoint.getPort() : isHttps() ? 443 : 80;
  }

  /** What no answer to a client may hold. */
  public List<String> privateWords() {
    return List.of(endpoint.getHost(), key.current().accessKeyId());
  }

  @Override
  public String toString() {
    return embedded ? "the embedded store" : "the store at " + endpoint;
  }
}
