package dev.rolegate.gateway.server;

import dev.rolegate.gateway.config.Address;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.config.Tls;
import dev.rolegate.gateway.state.datadir.AdminEnv;
import dev.rolegate.gateway.state.datadir.DataFolder;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.wire.tls.SelfSigned;
import dev.rolegate.gateway.wire.tls.ServerCertificate;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the two ports have in common: their certificate, and the URLs that clients on this machine
 * use.
 *
 * @param certificate null for plain HTTP
 */
record PortSetup(Settings settings, @Nullable ServerCertificate certificate) {
  private static final Logger LOG = LoggerFactory.getLogger(PortSetup.class);

  static PortSetup of(Settings settings, DataFolder folder, Instant now) {
    Tls tls = settings.tls();
    if (tls == null) {
      return new PortSetup(settings, null);
    }
    return new PortSetup(
        settings,
        new ServerCertificate(
            tls instanceof Tls.FromFiles files
                ? files
                : SelfSigned.in(folder.folder("tls"), settings, now)));
  }

  /** Waits until the S3 port listens, and returns its URL for clients. */
  String s3Url(Future<Integer> port) {
    Address address = bound(port, settings.listen(), "--listen");
    if (settings.ingress().publicUrl() != null) {
      return settings.ingress().publicUrl().toString();
    }
    return url(
        certificate == null
            ? address
            : new Address(certificate.hostLike(address.host()), address.port()));
  }

  /**
   * The command line pins the certificate, so this host need not be one of the certificate's names.
   */
  String adminUrl(Future<Integer> port) {
    return url(bound(port, settings.adminListen(), "--admin-listen"));
  }

  /**
   * The variables that make local clients trust the certificate. An empty value means that the
   * variable is removed.
   */
  Map<String, String> trustVariables() {
    String file = certificate == null ? "" : certificate.file().toString();
    return Map.of(
        AdminEnv.ADMIN_CA,
        file,
        AdminEnv.AWS_CA,
        settings.tls() instanceof Tls.SelfSigned ? file : "");
  }

  private String url(Address address) {
    return (certificate == null ? "http://" : "https://") + address;
  }

  private Address bound(Future<Integer> port, Address wanted, String flag) {
    Address bound;
    try {
      bound = new Address(wanted.host(), port.toCompletionStage().toCompletableFuture().join());
    } catch (CompletionException e) {
      String cause =
          FailureMessages.of(e)
              .replaceFirst(".*(?i:address already in use).*", "the address is already in use");
      throw Problem.unavailable(
          "cannot listen on " + wanted + ": " + cause + "; choose another with " + flag);
    }
    if (certificate == null && !bound.isLoopback()) {
      LOG.warn(
          "{} {} is plain HTTP beyond loopback, so others on the network can read the traffic: set"
              + " --tls-cert and --tls-key, or let only a TLS proxy reach it",
          flag,
          bound);
    }
    return bound.reachable();
  }
}
