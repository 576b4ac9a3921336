package dev.rolegate.it.program;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Program;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TlsIT {
  private final Path folder = Scratch.folder();

  /** Makes NAME.crt for NAME.key, which the first command writes. */
  private void openssl(String name, String keyCommand) {
    Program.assumeInstalled("openssl");
    String script =
        "cd %1$s && openssl %3$s > %2$s.key && openssl req -x509 -new -key %2$s.key -subj /CN=%2$s"
            + " -addext subjectAltName=IP:127.0.0.1 -out %2$s.crt";
    Program.start(List.of("sh", "-c", script.formatted(folder, name, keyCommand)), Map.of())
        .finish()
        .ok();
  }

  private Gateway.Builder serving(String certificate, String key) {
    return Gateway.builder()
        .with(
            "--tls-cert",
            folder.resolve(certificate).toString(),
            "--tls-key",
            folder.resolve(key).toString());
  }

  private static boolean answers(URI url, Path trusted) {
    Program.assumeInstalled("curl");
    return Program.succeeds("curl", "-s", "--cacert", trusted.toString(), url + "/healthz");
  }

  private void copy(String from, String to) throws IOException {
    Files.copy(folder.resolve(from), folder.resolve(to), StandardCopyOption.REPLACE_EXISTING);
  }

  @Test
  void bothPortsTakeUpARenewedPairAndKeepTheOldOneUntilItIsWhole() throws IOException {
    openssl("rsa", "genrsa 2048");
    openssl("ec", "ecparam -name prime256v1 -genkey");
    copy("rsa.crt", "cert.pem");
    copy("rsa.key", "key.pem");
    try (Gateway gateway = serving("cert.pem", "key.pem").start()) {
      List<URI> ports = List.of(gateway.url(), gateway.adminUrl());
      assertThat(ports).allMatch(url -> answers(url, folder.resolve("rsa.crt")));

      copy("ec.crt", "cert.pem");
      Unchecked.await(
          "a warning", () -> gateway.log().contains("does not belong to the certificate"));
      assertThat(ports).allMatch(url -> answers(url, folder.resolve("rsa.crt")));

      copy("ec.key", "key.pem");
      Unchecked.await("the reload", () -> gateway.log().contains("Took up a new certificate"));
      assertThat(ports)
          .allMatch(url -> answers(url, folder.resolve("ec.crt")))
          .noneMatch(url -> answers(url, folder.resolve("rsa.crt")));
      assertThat(gateway.cliProcess("whoami").ok()).contains("default/admin");
    }
  }

  @Test
  void filesThatAreNoPairStopTheStart() {
    openssl("one", "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256");
    openssl("other", "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256");

    assertThat(serving("one.crt", "other.key").failure()).contains("other.key", "does not belong");
    assertThat(serving("one.key", "one.crt").failure()).contains("one.key", "PEM certificates");
    assertThat(serving("one.crt", "absent.key").failure()).contains("absent.key");
  }

  @Test
  void aSelfSignedCertificateIsKeptAndLocalClientsTrustIt() throws IOException {
    Gateway.Builder builder = Gateway.builder().with("--tls-self-signed");
    try (Gateway first = builder.start()) {
      Files.copy(Path.of(first.adminEnv().get("AWS_CA_BUNDLE")), folder.resolve("first.crt"));
    }
    try (Gateway gateway = builder.start()) {
      assertThat(answers(gateway.url(), folder.resolve("first.crt"))).isTrue();
      gateway.cliProcess("bucket", "create", "over-tls").ok();
      assertThat(gateway.cliProcess("key", "create", "default/admin", "--format", "env").ok())
          .contains("AWS_CA_BUNDLE=", "ROLEGATE_CA_BUNDLE=");
      Program.assumeInstalled("aws");
      assertThat(
              Program.start(
                      List.of("aws", "--endpoint-url", gateway.url().toString(), "s3", "ls"),
                      gateway.adminEnv())
                  .finish()
                  .ok())
          .contains("over-tls");
    }
  }

  @Test
  void plainHttpBeyondLoopbackIsWarnedOf() {
    try (Gateway gateway = Gateway.builder().with("--listen", "0.0.0.0:0").start()) {
      Unchecked.await("the warning", () -> gateway.log().contains("plain HTTP beyond loopback"));
      assertThat(gateway.log()).contains("--listen 0.0.0.0").doesNotContain("--admin-listen");
    }
  }
}
