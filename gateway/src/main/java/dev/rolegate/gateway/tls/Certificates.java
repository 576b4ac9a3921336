package dev.rolegate.gateway.tls;

import dev.rolegate.gateway.problem.Causes;
import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.text.TextFiles;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** The certificates of a PEM file, in its order. */
public record Certificates(List<X509Certificate> all) {
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----");

  public static Certificates read(Path file) {
    return parse(TextFiles.read(file), file);
  }

  static Certificates parse(String pem, Path file) {
    List<X509Certificate> all = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (Matcher block = BLOCK.matcher(pem); block.find(); ) {
        all.add(
            (X509Certificate)
                factory.generateCertificate(
                    new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1)))));
      }
    } catch (CertificateException | IllegalArgumentException e) {
      throw Problem.invalid(file + " has a damaged certificate: " + Causes.of(e));
    }
    if (all.isEmpty() || all.size() != pem.split("-----BEGIN CERTIFICATE-----", -1).length - 1) {
      throw Problem.invalid(
          file
              + " must hold whole PEM certificates, each from -----BEGIN CERTIFICATE----- to its"
              + " end");
    }
    return new Certificates(List.copyOf(all));
  }

  /** Trusts these, and no others. */
  public TrustManagerFactory trust() {
    try {
      KeyStore anchors = KeyStore.getInstance(KeyStore.getDefaultType());
      anchors.load(null, null);
      for (int i = 0; i < all.size(); i++) {
        anchors.setCertificateEntry(Integer.toString(i), all.get(i));
      }
      TrustManagerFactory factory =
          TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
      factory.init(anchors);
      return factory;
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException(e);
    }
  }

  /** The host names and addresses that the first one is for. */
  List<String> names() {
    try {
      return Stream.ofNullable(all.get(0).getSubjectAlternativeNames())
          .flatMap(Collection::stream)
          .filter(name -> Set.<Object>of(2, 7).contains(name.get(0)))
          .map(name -> String.valueOf(name.get(1)))
          .toList();
    } catch (CertificateException e) {
      return List.of();
    }
  }

  /** A context for either end. With null for the trust, that is the JVM's. */
  public static SSLContext context(@Nullable KeyManager own, @Nullable TrustManagerFactory trust) {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          own == null ? null : new KeyManager[] {own},
          trust == null ? null : trust.getTrustManagers(),
          null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
