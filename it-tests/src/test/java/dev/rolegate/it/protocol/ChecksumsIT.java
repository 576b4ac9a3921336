package dev.rolegate.it.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.BodyMode;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import dev.rolegate.it.support.Unchecked;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.async.AsyncRequestBody;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3AsyncClient;

class ChecksumsIT extends OnEveryStore {
  private static final byte[] LARGE = Scratch.bytes((5 << 20) + 70_000);

  @ParameterizedTest
  @ValueSource(strings = {"CRC32", "CRC32C", "CRC64NVME", "SHA1", "SHA256"})
  void eachChecksumIsVerifiedOnSingleAndMultipartUploads(String algorithm) {
    String header = "x-amz-checksum-" + algorithm.toLowerCase(Locale.ROOT);
    s3.putObject(
        put -> put.bucket(bucket).key("single").checksumAlgorithm(algorithm),
        RequestBody.fromBytes(LARGE));
    try (S3AsyncClient multipart = Sdk.multipart(gateway.url(), gateway.adminKey())) {
      multipart
          .putObject(
              put -> put.bucket(bucket).key("parts").checksumAlgorithm(algorithm),
              AsyncRequestBody.fromBytes(LARGE))
          .join();
    }

    for (String key : List.of("single", "parts")) {
      assertThat(
              s3.getObjectAsBytes(get -> get.bucket(bucket).key(key).checksumMode("ENABLED"))
                  .asByteArray())
          .isEqualTo(LARGE);
    }
    assertThat(keys())
        .as("finding out what the store keeps leaves no trace")
        .containsExactly("parts", "single");
    assertThat(s3.listMultipartUploads(list -> list.bucket(bucket)).uploads()).isEmpty();

    String id =
        s3.createMultipartUpload(
                create -> create.bucket(bucket).key("bad").checksumAlgorithm(algorithm))
            .uploadId();
    String wrong = BodyMode.checksum(algorithm, new byte[1]);
    assertRefused(
        "400 BadDigest",
        raw("PUT", "/single").header(header, wrong).body(LARGE),
        raw("PUT", "/bad?partNumber=1&uploadId=" + id).header(header, wrong).body(LARGE));
  }

  @Test
  void aStoreThatKnowsChecksumsKeepsThem() {
    String sum = BodyMode.checksum("SHA1", LARGE);
    raw("PUT", "/k").header("x-amz-checksum-sha1", sum).body(LARGE).send().ok();
    Unchecked.await("the finding in the log", () -> gateway.log().contains(" SHA1 checksums"));
    assumeTrue(
        site.isEmbedded() || gateway.log().contains("keeps SHA1"), site + " keeps no checksums");

    assertThat(
            s3.headObject(head -> head.bucket(bucket).key("k").checksumMode("ENABLED"))
                .checksumSHA1())
        .isEqualTo(sum);
  }

  @ParameterizedTest
  @ValueSource(strings = {"CRC32", "CRC32C", "CRC64NVME"})
  void completeHoldsTheWholeObjectToItsChecksumAndSize(String algorithm) {
    String header = "x-amz-checksum-" + algorithm.toLowerCase(Locale.ROOT);
    String id =
        s3.createMultipartUpload(
                create ->
                    create
                        .bucket(bucket)
                        .key("k")
                        .checksumAlgorithm(algorithm)
                        .checksumType("FULL_OBJECT"))
            .uploadId();
    StringBuilder parts = new StringBuilder("<CompleteMultipartUpload>");
    for (int number = 1; number <= 2; number++) {
      byte[] part =
          number == 1
              ? Arrays.copyOf(LARGE, 5 << 20)
              : Arrays.copyOfRange(LARGE, 5 << 20, LARGE.length);
      String sum = BodyMode.checksum(algorithm, part);
      String etag =
          raw("PUT", "/k?partNumber=" + number + "&uploadId=" + id)
              .header(header, sum)
              .body(part)
              .send()
              .ok()
              .headers()
              .get("etag");
      parts.append(
          "<Part><PartNumber>%d</PartNumber><ETag>%s</ETag><Checksum%3$s>%4$s</Checksum%3$s></Part>"
              .formatted(number, etag, algorithm, sum));
    }
    Supplier<RawRequest> complete =
        () ->
            raw("POST", "/k?uploadId=" + id)
                .header("x-amz-checksum-type", "FULL_OBJECT")
                .body(parts + "</CompleteMultipartUpload>");

    assertRefused(
        "400 BadDigest", complete.get().header(header, BodyMode.checksum(algorithm, new byte[1])));
    assertRefused("400 InvalidRequest", complete.get().header("x-amz-mp-object-size", "1"));
    complete
        .get()
        .header(header, BodyMode.checksum(algorithm, LARGE))
        .header("x-amz-mp-object-size", "" + LARGE.length)
        .send()
        .ok();

    assertThat(site.stored(bucket, "k")).isEqualTo(LARGE);
  }

  @Test
  void aDocumentWithACrcAndNoMd5Works() {
    put("k", "x");
    String body = "<Delete><Object><Key>k</Key></Object></Delete>";

    assertRefused(
        "400 BadDigest",
        raw("POST", "?delete").header("x-amz-checksum-crc32", "AQAAAA==").body(body));
    raw("POST", "?delete")
        .header("x-amz-checksum-crc32", BodyMode.checksum("CRC32", body.getBytes(UTF_8)))
        .body(body)
        .send()
        .ok();

    assertThat(keys()).isEmpty();
  }
}
