package dev.rolegate.it.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import dev.rolegate.it.support.TestCertificate;
import java.net.URI;
import java.util.Map;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.async.AsyncRequestBody;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;

/**
 * A gateway in front of another's embedded store, over HTTPS. The inner one is as strict a store as
 * S3.
 */
class HttpsStoreIT {
  private static final byte[] CONTENT = Scratch.bytes(6_000_000);

  @Test
  void aTrustedStoreIsFrontedAndAnUntrustedOneIsNot() {
    try (Gateway inner = Gateway.builder().tls().start()) {
      String bucket = inner.admin().newBucket();
      assertThat(Gateway.builder().backend(inner.url(), inner.adminKey()).failure())
          .contains("cannot reach", "certifica", "--backend-ca");
      URI misnamed = URI.create("https://localhost:" + inner.url().getPort());
      assertThat(
              Gateway.builder()
                  .with("--backend-ca", TestCertificate.CA.toString())
                  .backend(misnamed, inner.adminKey())
                  .failure())
          .contains("cannot reach", "localhost");

      try (Gateway outer =
          Gateway.builder()
              .with("--backend-ca", TestCertificate.CA.toString())
              .backend(inner.url(), inner.adminKey())
              .start()) {
        assertThat(outer.cli("bucket", "adopt", "--all").ok())
            .isEqualTo("Adopted " + bucket + ".\n");
        S3Client s3 = outer.s3(outer.adminKey());
        s3.putObject(
            put ->
                put.bucket(bucket)
                    .key("single é")
                    .contentEncoding("gzip")
                    .metadata(Map.of("a", "b")),
            RequestBody.fromBytes(CONTENT));
        try (S3AsyncClient multipart = Sdk.multipart(outer.url(), outer.adminKey())) {
          multipart
              .putObject(
                  put -> put.bucket(bucket).key("parts"), AsyncRequestBody.fromBytes(CONTENT))
              .join();
        }

        assertThat(outer.raw("GET", "/" + bucket + "/single%20%C3%A9").send().bytes())
            .isEqualTo(CONTENT);
        assertThat(inner.dataDir().resolve("objects").resolve(bucket).resolve("parts"))
            .hasBinaryContent(CONTENT);
        assertThat(outer.log()).contains("The store default keeps CRC32");
      }
    }
  }
}
