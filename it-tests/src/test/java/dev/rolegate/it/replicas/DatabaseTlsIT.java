package dev.rolegate.it.replicas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Postgres;
import dev.rolegate.it.support.Sql;
import dev.rolegate.it.support.TestCertificate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The manual's {@code sslmode=verify-full}, on a PostgreSQL that speaks TLS. */
class DatabaseTlsIT {
  private static Postgres postgres;

  private final String plainUrl = postgres.newDatabase();
  private final String url = plainUrl + "&sslmode=verify-full";

  @BeforeAll
  static void start() {
    postgres = Postgres.withTls();
  }

  @AfterAll
  static void stop() {
    postgres.close();
  }

  private static Gateway.Builder on(String url) {
    return Gateway.builder().with("--database", url);
  }

  private void assertServesOverTls(Gateway.Builder builder) {
    try (Gateway gateway = builder.start()) {
      gateway.admin().newBucket();
      assertThat(
              Sql.column(
                  plainUrl,
                  "SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid)"
                      + " WHERE application_name = 'rolegate'"))
          .containsOnly("t");
    }
  }

  @Test
  void anAuthorityThatTheJvmTrustsNeedsNothingMore() {
    assertServesOverTls(on(url).jvm(TestCertificate.TRUSTING_JVM));
  }

  @Test
  void anotherAuthorityIsRefusedUntilTheUrlNamesIt() {
    assertThat(on(url).failure()).contains("not trusted", "sslrootcert=FILE");
    assertServesOverTls(on(url + "&sslrootcert=" + TestCertificate.CA));
  }

  @Test
  void aTrustedCertificateForAnotherNameIsRefused() {
    assertThat(
            on(url.replace("127.0.0.1", "localhost")).jvm(TestCertificate.TRUSTING_JVM).failure())
        .contains("localhost", "could not be verified");
    assertThat(Sql.column(plainUrl, "SELECT tablename FROM pg_tables WHERE schemaname = 'public'"))
        .isEmpty();
  }
}
