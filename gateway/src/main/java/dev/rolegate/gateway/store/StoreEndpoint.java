package dev.rolegate.gateway.store;

import dev.rolegate.authz.model.Location;
import dev.rolegate.gateway.config.Backends;
import java.net.URI;
import java.util.List;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/**
 * Where the store is, and the key to sign with.
 *
 * @param trust null for the JVM's default trust store
 */
public record StoreEndpoint(
    String name, URI endpoint, String region, StoreKey key, @Nullable TrustManagerFactory trust) {
  /** Whether this is the store that runs inside the gateway. */
  public boolean embedded() {
    return name.equals(Backends.EMBEDDED);
  }

  /**
   * Names a setting for an error message: the flag or variable for the default store, or else the
   * key in the configuration file.
   */
  String setting(String shortForm, String inFile) {
    return name.equals(Location.DEFAULT_STORE) ? shortForm : "its " + inFile;
  }

  boolean isHttps() {
    return endpoint.getScheme().equals("https");
  }

  int port() {
    return endpoint.getPort() >= 0 ? endpoint.getPort() : isHttps() ? 443 : 80;
  }

  /** Strings that must never appear in a response to a client. */
  public List<String> privateWords() {
    return List.of(endpoint.getHost(), key.current().accessKeyId());
  }

  @Override
  public String toString() {
    return embedded()
        ? "the embedded store"
        : "the store " + (name.equals(Location.DEFAULT_STORE) ? "" : name + " ") + "at " + endpoint;
  }
}
