package dev.rolegate.s3.signature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.http.Headers;
import dev.rolegate.s3.http.PercentCoding;
import dev.rolegate.s3.http.RequestHead;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PresigningTest {
  private static final Instant NOW = Instant.parse("2013-05-24T00:00:00Z");
  private static final Secret SECRET = new Secret("secret-0123456789");
  private static final String PATH = PercentCoding.encodePath("/bucket/a+b %41 #.txt");

  private final String query =
      new Signer("us-east-1", "s3")
          .presign(
              new Credentials("KEY", SECRET, new Secret("token/with+marks=")),
              "GET",
              "host:9000",
              PATH,
              Map.of("versionId", "1 2"),
              NOW,
              Duration.ofMinutes(5));

  private static RequestHead verified(String query, Instant at) {
    RequestHead head =
        RequestHead.parse(
            "GET", PATH + "?" + query, Headers.of(Map.of("host", "host:9000").entrySet()));
    return new Verifier("s3")
        .verify(head, Claim.of(head).orElseThrow(), new Keyring(SECRET), at)
        .request();
  }

  @Test
  void aSessionsTokenIsCarriedInTheQueryAndSigned() {
    assertThat(verified(query, NOW).query())
        .containsEntry("X-Amz-Security-Token", "token/with+marks=")
        .containsEntry("versionId", "1 2");
    assertThatThrownBy(() -> verified(query.replace("=token", "=other"), NOW))
        .isInstanceOf(S3Exception.class)
        .hasMessageContaining("does not match");
  }

  @Test
  void itEndsWithItsValidity() {
    assertThat(verified(query, NOW.plusSeconds(299)).key()).isEqualTo("a+b %41 #.txt");
    assertThatThrownBy(() -> verified(query, NOW.plusSeconds(300))).hasMessageContaining("expired");
  }
}
