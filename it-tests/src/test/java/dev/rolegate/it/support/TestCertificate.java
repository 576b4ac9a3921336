package dev.rolegate.it.support;

import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;

/** A self-signed certificate for 127.0.0.1, made for this run. */
public final class TestCertificate {
  private static final String PASSWORD = "throwaway";
  private static final Path FILE = Scratch.folder().resolve("test.p12");

  private static final KeyManagerFactory KEYS =
      Unchecked.get(() -> KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm()));
  private static final TrustManagerFactory TRUST =
      Unchecked.get(
          () -> TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm()));

  /** The certificate and then its key. */
  public static final Path PEM;

  /** The certificate alone, for a client to trust. */
  public static final Path CA;

  /** The options that make it the one authority of a JVM. */
  public static final List<String> TRUSTING_JVM =
      List.of(
          "-Djavax.net.ssl.trustStore=" + FILE, "-Djavax.net.ssl.trustStorePassword=" + PASSWORD);

  static {
    String keytool = Path.of(System.getProperty("java.home"), "bin", "keytool").toString();
    Program.start(
            List.of(
                keytool,
                "-genkeypair",
                "-keyalg",
                "EC",
                "-dname",
                "CN=test",
                "-ext",
                "san=ip:127.0.0.1",
                "-keystore",
                FILE.toString(),
                "-storepass",
                PASSWORD),
            Map.of())
        .finish()
        .ok();
    KeyStore store =
        Unchecked.get(() -> KeyStore.getInstance(FILE.toFile(), PASSWORD.toCharArray()));
    Unchecked.run(() -> KEYS.init(store, PASSWORD.toCharArray()));
    Unchecked.run(() -> TRUST.init(store));
    String certificate =
        pem("CERTIFICATE", Unchecked.get(() -> store.getCertificate("mykey").getEncoded()));
    CA = Scratch.file("ca.pem", certificate);
    PEM =
        Scratch.file(
            "both.pem",
            certificate
                + pem(
                    "PRIVATE KEY",
                    Unchecked.get(
                        () -> store.getKey("mykey", PASSWORD.toCharArray()).getEncoded())));
  }

  private TestCertificate() {}

  public static TrustManager[] trustManagers() {
    return TRUST.getTrustManagers();
  }

  /** Presents it and trusts it. Each context is new, so it resumes no earlier session. */
  public static SSLContext context() {
    return Unchecked.get(
        () -> {
          SSLContext context = SSLContext.getInstance("TLS");
          context.init(KEYS.getKeyManagers(), trustManagers(), null);
          return context;
        });
  }

  private static String pem(String label, byte[] content) {
    return "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
        .formatted(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content));
  }
}
