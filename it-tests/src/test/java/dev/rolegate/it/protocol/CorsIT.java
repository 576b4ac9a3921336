package dev.rolegate.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.Gateway;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.Sdk;
import java.util.List;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.CORSRule;

/** The gateway keeps the rules and answers by them, so the store plays no part. */
class CorsIT {
  private static final String ORIGIN = "https://app.example.com";

  private static final CORSRule RULE =
      CORSRule.builder()
          .allowedOrigins("https://*.example.com")
          .allowedMethods("GET", "PUT")
          .allowedHeaders("x-amz-*", "authorization")
          .exposeHeaders("ETag")
          .maxAgeSeconds(60)
          .build();

  private static RawAnswer preflight(
      Gateway gateway, String bucket, String origin, String method, String headers) {
    return gateway
        .raw("OPTIONS", "/" + bucket + "/k")
        .key(null)
        .header("Origin", origin)
        .header("Access-Control-Request-Method", method)
        .header("Access-Control-Request-Headers", headers)
        .send();
  }

  private static String bucketWithRule(Gateway gateway) {
    String bucket = gateway.admin().newBucket();
    gateway
        .s3(gateway.adminKey())
        .putBucketCors(
            put -> put.bucket(bucket).corsConfiguration(config -> config.corsRules(RULE)));
    return bucket;
  }

  @Test
  void aPreflightIsAllowedOnlyByARule() {
    Gateway gateway = Sites.embedded().gateway();
    String bucket = bucketWithRule(gateway);

    assertThat(
            preflight(gateway, bucket, ORIGIN, "PUT", "X-Amz-Date, authorization").ok().headers())
        .containsEntry("access-control-allow-origin", ORIGIN)
        .containsEntry("access-control-allow-methods", "GET, PUT")
        .containsEntry("access-control-allow-headers", "x-amz-date, authorization")
        .containsEntry("access-control-max-age", "60");
    assertThat(
            List.of(
                preflight(gateway, bucket, "https://example.com.evil.test", "PUT", ""),
                preflight(gateway, bucket, ORIGIN, "DELETE", ""),
                preflight(gateway, bucket, ORIGIN, "PUT", "x-other"),
                preflight(gateway, gateway.admin().newBucket(), ORIGIN, "PUT", ""),
                preflight(gateway, "absent", ORIGIN, "PUT", "")))
        .allSatisfy(
            answer -> {
              assertThat(answer.outcome()).isEqualTo("403 AccessForbidden");
              assertThat(answer.headers()).doesNotContainKey("access-control-allow-origin");
            });
  }

  @Test
  void answersAndErrorsCarryTheHeadersAndTheRulesGrantNothing() {
    Gateway gateway = Sites.embedded().gateway();
    String target = "/" + bucketWithRule(gateway) + "/k";

    List<RawAnswer> answers =
        List.of(
            gateway.raw("GET", target).header("Origin", ORIGIN).send(),
            gateway.raw("PUT", target).header("Origin", ORIGIN).body("x").send(),
            gateway.raw("GET", target).header("Origin", ORIGIN).send(),
            gateway.raw("GET", target).header("Origin", ORIGIN).key(null).send());

    assertThat(answers).extracting(RawAnswer::status).containsExactly(404, 200, 200, 403);
    assertThat(answers)
        .allSatisfy(
            answer ->
                assertThat(answer.headers())
                    .containsEntry("access-control-allow-origin", ORIGIN)
                    .containsEntry("access-control-expose-headers", "ETag"));
    assertThat(gateway.raw("GET", target).send().headers())
        .containsKey("vary")
        .doesNotContainKey("access-control-allow-origin");
  }

  @Test
  void theRulesOutliveARestartAndEndWhenTheyAreDeleted() {
    Gateway.Builder builder = Gateway.builder();
    String bucket;
    try (Gateway first = builder.start()) {
      bucket = bucketWithRule(first);
    }
    try (Gateway gateway = builder.start()) {
      S3Client s3 = gateway.s3(gateway.adminKey());
      assertThat(s3.getBucketCors(get -> get.bucket(bucket)).corsRules()).containsExactly(RULE);

      s3.deleteBucketCors(delete -> delete.bucket(bucket));

      assertThat(preflight(gateway, bucket, ORIGIN, "GET", "").status()).isEqualTo(403);
      assertThat(Sdk.refusal(() -> s3.getBucketCors(get -> get.bucket(bucket))))
          .isEqualTo("404 NoSuchCORSConfiguration");
    }
  }
}
