package dev.rolegate.gateway.wire.tls;

import dev.rolegate.gateway.config.Network;
import dev.rolegate.gateway.config.Settings;
import dev.rolegate.gateway.config.Tls;
import dev.rolegate.gateway.support.files.PrivateFiles;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.TextFiles;
import java.io.IOException;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Date;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/**
 * A certificate for trying TLS out. It is kept, so that clients which trust it go on working after
 * a restart.
 */
public final class SelfSigned {
  private static final Duration LIFE = Duration.ofDays(825);
  private static final Duration RENEW_WITHIN = Duration.ofDays(30);

  private SelfSigned() {}

  /**
   * Returns the files in the folder. They are created again if they are missing, about to expire or
   * for other names.
   */
  public static Tls.FromFiles in(Path folder, Settings settings, Instant now) {
    return in(folder, namesFor(settings), now);
  }

  /** As above, for the given host names and addresses. */
  public static Tls.FromFiles in(Path folder, Set<String> names, Instant now) {
    Tls.FromFiles files = new Tls.FromFiles(folder.resolve("cert.pem"), folder.resolve("key.pem"));
    if (!serves(files, names, now)) {
      try {
        create(files, names, now);
      } catch (GeneralSecurityException | IOException | OperatorCreationException e) {
        throw new IllegalStateException(e);
      }
    }
    return files;
  }

  private static Set<String> namesFor(Settings settings) {
    List<String> names = new ArrayList<>(List.of("localhost", "127.0.0.1", "::1"));
    Stream.of(settings.listen(), settings.adminListen())
        .forEach(address -> names.add(address.reachable().host()));
    settings.ingress().domains().forEach(domain -> names.addAll(List.of(domain, "*." + domain)));
    URI publicUrl = settings.ingress().publicUrl();
    if (publicUrl != null) {
      names.add(publicUrl.getHost());
    }
    // Write addresses in the form that a certificate returns them in.
    return names.stream()
        .map(name -> Network.literal(name).map(InetAddress::getHostAddress).orElse(name))
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  private static boolean serves(Tls.FromFiles files, Set<String> names, Instant now) {
    try {
      Certificates kept = Certificates.read(files.certificate());
      PrivateKeys.parse(TextFiles.read(files.key()), files.key(), kept.all().get(0));
      return kept.names().containsAll(names)
          && kept.all().get(0).getNotAfter().toInstant().isAfter(now.plus(RENEW_WITHIN));
    } catch (Problem missingOrDamaged) {
      return false;
    }
  }

  private static void create(Tls.FromFiles files, Set<String> names, Instant now)
      throws GeneralSecurityException, IOException, OperatorCreationException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
    generator.initialize(256);
    KeyPair pair = generator.generateKeyPair();
    X500Name subject = new X500Name("CN=Rolegate self-signed");
    Instant start = now.minus(Duration.ofDays(1));
    GeneralName[] alternatives =
        names.stream()
            .map(
                name ->
                    new GeneralName(
                        Network.literal(name).isPresent()
                            ? GeneralName.iPAddress
                            : GeneralName.dNSName,
                        name))
            .toArray(GeneralName[]::new);
    byte[] certificate =
        new JcaX509v3CertificateBuilder(
                subject,
                new BigInteger(127, new SecureRandom()),
                Date.from(start),
                Date.from(start.plus(LIFE)),
                subject,
                pair.getPublic())
            .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(alternatives))
            .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
            .addExtension(
                Extension.extendedKeyUsage,
                false,
                new ExtendedKeyUsage(KeyPurposeId.id_kp_serverAuth))
            .build(new JcaContentSignerBuilder("SHA256withECDSA").build(pair.getPrivate()))
            .getEncoded();
    PrivateFiles.write(files.key(), pem("PRIVATE KEY", pair.getPrivate().getEncoded()));
    PrivateFiles.write(files.certificate(), pem("CERTIFICATE", certificate));
  }

  private static String pem(String label, byte[] content) {
    String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content);
    return "-----BEGIN " + label + "-----\n" + text + "\n-----END " + label + "-----\n";
  }
}
