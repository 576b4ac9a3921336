package dev.rolegate.it.support;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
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
  }

  private TestCertificate() {}

  /** The options with which a JVM trusts it. */
  public static List<String> jvmOptions() {
    return List.of(
        "-Djavax.net.ssl.trustStore=" + FILE, "-Djavax.net.ssl.trustStorePassword=" + PASSWORD);
  }

  public static TrustManager[] trustManagers() {
    return Unchecked.get(
        () -> {
          TrustManagerFactory trust =
              TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
          trust.init(KeyStore.getInstance(FILE.toFile(), PASSWORD.toCharArray()));
          return trust.getTrustManagers();
        });
  }

  /** Presents it and trusts it. */
  static SSLContext context() throws GeneralSecurityException, IOException {
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(KeyStore.getInstance(FILE.toFile(), PASSWORD.toCharArray()), PASSWORD.toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), trustManagers(), null);
    return context;
  }
}
