package dev.rolegate.gateway.wire.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.config.Tls;
import dev.rolegate.gateway.support.text.TextFiles;
import dev.rolegate.s3.signature.Digests;
import io.vertx.core.net.ServerSSLOptions;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The certificate that both ports present. Each new connection gets the latest one that loaded
 * successfully.
 */
public final class ServerCertificate {
  private static final Logger LOG = LoggerFactory.getLogger(ServerCertificate.class);

  /** The loaded files, with their digest. */
  private record Loaded(String digest, Certificates chain, ServerSSLOptions options) {}

  private final Tls.FromFiles files;
  private volatile Loaded loaded;
  private volatile Consumer<ServerSSLOptions> onRenewal = options -> {};

  public ServerCertificate(Tls.FromFiles files) {
    this.files = files;
    this.loaded = load(null);
  }

  /** The settings for a new connection. */
  public ServerSSLOptions options() {
    return loaded.options();
  }

  /** Registers the one server that keeps its own TLS options. It is given each new certificate. */
  public void onRenewal(Consumer<ServerSSLOptions> update) {
    onRenewal = update;
  }

  public Path file() {
    return files.certificate().toAbsolutePath();
  }

  /**
   * Reloads the files if they have changed. Blocks.
   *
   * @throws Problem if the key does not match the certificate, as happens halfway through a
   *     renewal; the previous pair stays in use
   */
  public synchronized void reload() {
    Loaded last = loaded;
    loaded = load(last);
    if (!loaded.digest().equals(last.digest())) {
      onRenewal.accept(loaded.options());
    }
  }

  /** Returns the host if the certificate covers it, and otherwise a host that it does cover. */
  public String hostLike(String host) {
    List<String> names = loaded.chain().names();
    return names.contains(host)
        ? host
        : names.stream().filter(name -> !name.startsWith("*")).findFirst().orElse(host);
  }

  private Loaded load(@Nullable Loaded last) {
    String certificates = TextFiles.read(files.certificate());
    String key = TextFiles.read(files.key());
    String digest = Digests.sha256Hex((certificates + key).getBytes(UTF_8));
    if (last != null && last.digest().equals(digest)) {
      return last;
    }
    Certificates chain = Certificates.parse(certificates, files.certificate());
    X509Certificate own = chain.all().get(0);
    ServerSSLOptions options = chain.serverOptions(PrivateKeys.parse(key, files.key(), own));
    Instant expiry = own.getNotAfter().toInstant();
    if (expiry.isBefore(Instant.now())) {
      LOG.warn("The certificate in {} expired at {}", files.certificate(), expiry);
    } else if (last != null) {
      LOG.info("Took up a new certificate, valid until {}", expiry);
    }
    return new Loaded(digest, chain, options);
  }
}
