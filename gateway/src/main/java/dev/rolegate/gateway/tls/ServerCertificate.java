package dev.rolegate.gateway.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rolegate.gateway.config.Tls;
import dev.rolegate.gateway.text.TextFiles;
import dev.rolegate.s3.signature.Digests;
import java.net.Socket;
import java.nio.file.Path;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The certificate that both ports present. Each new connection gets the latest that could be read.
 */
public final class ServerCertificate extends X509ExtendedKeyManager {
  private static final Logger LOG = LoggerFactory.getLogger(ServerCertificate.class);

  /** One reading of the files. Its alias is their digest. */
  private record Loaded(String alias, Certificates chain, PrivateKey key) {}

  private final Tls.FromFiles files;

  /** The latest first. The one before it serves a handshake that began just before a reload. */
  private volatile List<Loaded> loaded = List.of();

  public ServerCertificate(Tls.FromFiles files) {
    this.files = files;
    reload();
  }

  public Path file() {
    return files.certificate().toAbsolutePath();
  }

  /**
   * Takes up the files if they have changed. Blocks.
   *
   * @throws Problem if they are no pair, as they are not halfway through a renewal; the last pair
   *     stays
   */
  public synchronized void reload() {
    String certificates = TextFiles.read(files.certificate());
    String key = TextFiles.read(files.key());
    String alias = Digests.sha256Hex((certificates + key).getBytes(UTF_8));
    if (!loaded.isEmpty() && loaded.get(0).alias().equals(alias)) {
      return;
    }
    Certificates chain = Certificates.parse(certificates, files.certificate());
    X509Certificate own = chain.all().get(0);
    Loaded next = new Loaded(alias, chain, PrivateKeys.parse(key, files.key(), own));
    Instant expiry = own.getNotAfter().toInstant();
    if (expiry.isBefore(Instant.now())) {
      LOG.warn("The certificate in {} expired at {}", files.certificate(), expiry);
    } else if (!loaded.isEmpty()) {
      LOG.info("Took up a new certificate, valid until {}", expiry);
    }
    loaded = loaded.isEmpty() ? List.of(next) : List.of(next, loaded.get(0));
  }

  /** That host if the certificate is for it, and otherwise one that it is for. */
  public String hostLike(String host) {
    List<String> names = loaded.get(0).chain().names();
    return names.contains(host)
        ? host
        : names.stream().filter(name -> !name.startsWith("*")).findFirst().orElse(host);
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String keyType, Principal @Nullable [] issuers, @Nullable SSLEngine engine) {
    Loaded latest = loaded.get(0);
    return latest.key().getAlgorithm().equals(keyType) ? latest.alias() : null;
  }

  @Override
  public @Nullable String chooseServerAlias(
      String keyType, Principal @Nullable [] issuers, @Nullable Socket socket) {
    return chooseEngineServerAlias(keyType, issuers, null);
  }

  @Override
  public String[] getServerAliases(String keyType, Principal @Nullable [] issuers) {
    return Stream.ofNullable(chooseEngineServerAlias(keyType, issuers, null))
        .toArray(String[]::new);
  }

  @Override
  public X509Certificate @Nullable [] getCertificateChain(String alias) {
    return find(alias)
        .map(found -> found.chain().all().toArray(X509Certificate[]::new))
        .orElse(null);
  }

  @Override
  public @Nullable PrivateKey getPrivateKey(String alias) {
    return find(alias).map(Loaded::key).orElse(null);
  }

  @Override
  public String[] getClientAliases(String keyType, Principal @Nullable [] issuers) {
    return new String[0];
  }

  @Override
  public @Nullable String chooseClientAlias(
      String[] keyTypes, Principal @Nullable [] issuers, @Nullable Socket socket) {
    return null;
  }

  private Optional<Loaded> find(String alias) {
    return loaded.stream().filter(each -> each.alias().equals(alias)).findFirst();
  }
}
