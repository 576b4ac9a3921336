package dev.rolegate.it.backend;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Site;
import dev.rolegate.it.stores.Sites;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import dev.rolegate.it.support.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.MessageDigest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.ResponseBytes;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;

/** Keys that a file system cannot hold are refused, so that none reads or overwrites another. */
class EmbeddedStoreIT {
  private final Site site = Sites.embedded();
  private final String bucket = site.gateway().admin().newBucket();

  private RawRequest raw(String method, String rest) {
    return site.gateway().raw(method, "/" + bucket + rest);
  }

  @BeforeEach
  void fill() {
    List.of("a/b", "file").forEach(key -> raw("PUT", "/" + key).body(key).send().ok());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRewrittenFolderMarkerGetsTheNewTimeAndOnlyTheNewMetadata(boolean byCopy)
      throws IOException {
    raw("PUT", "/d/").header("x-amz-meta-old", "1").send().ok();
    Path folder = site.gateway().dataDir().resolve("objects").resolve(bucket).resolve("d");
    Files.setLastModifiedTime(folder, FileTime.fromMillis(0));
    assertThat(raw("HEAD", "/d/").send().headers().get("last-modified")).contains(" 1970 ");

    raw("PUT", byCopy ? "/e/" : "/d/").header("x-amz-meta-new", "2").send().ok();
    if (byCopy) {
      raw("PUT", "/d/").header("x-amz-copy-source", bucket + "/e/").send().ok();
    }

    Map<String, String> headers = raw("HEAD", "/d/").send().ok().headers();
    assertThat(headers.get("last-modified")).doesNotContain(" 1970 ");
    assertThat(headers).containsEntry("x-amz-meta-new", "2").doesNotContainKey("x-amz-meta-old");
  }

  static Stream<Arguments> keys() {
    return Stream.of(
        Arguments.of("a//b", "empty segment"),
        Arguments.of("/file", "leading /"),
        Arguments.of("file/below", "same file name"),
        Arguments.of("a", "same file name"),
        Arguments.of("file/", "same file name"),
        Arguments.of("x".repeat(300), "bytes between slashes"),
        Arguments.of("folder/", "a / at its end"),
        Arguments.of("a/.mpus-hidden", "reserves"),
        Arguments.of(".mpus-part", "reserves"));
  }

  @ParameterizedTest
  @MethodSource("keys")
  void aKeyThatItCannotHoldIsRefusedWithTheCause(String key, String cause) {
    site.assertUnchanged(
        bucket,
        () ->
            assertThat(
                    List.of(
                        raw("PUT", "/" + key).body("new"),
                        raw("PUT", "/" + key).body(Scratch.bytes(3_000_000)),
                        raw("PUT", "/" + key).header("x-amz-copy-source", bucket + "/file"),
                        raw("POST", "/" + key + "?uploads")))
                .map(RawRequest::send)
                .allSatisfy(
                    answer -> {
                      assertThat(answer.outcome()).isEqualTo("400 InvalidArgument");
                      assertThat(answer.body()).contains(cause);
                    }));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a//b", "/file", "file/", "file/below", "a", ".mpus-part"})
  void aKeyNeverReadsOrDeletesAnother(String key) {
    site.assertUnchanged(
        bucket,
        () -> {
          assertThat(raw("GET", "/" + key).send().outcome())
              .isIn("400 InvalidArgument", "404 NoSuchKey");
          assertThat(
                  raw("PUT", "/copy")
                      .header("x-amz-copy-source", bucket + "/" + key)
                      .send()
                      .outcome())
              .isIn("400 InvalidArgument", "404 NoSuchKey");
          assertThat(raw("DELETE", "/" + key).send().status()).isIn(204, 400);
          raw("POST", "?delete")
              .body("<Delete><Object><Key>" + key + "</Key></Object></Delete>")
              .send()
              .ok();
        });
  }

  @Test
  void theLongestSegmentsThatItAdmitsWork() {
    raw("PUT", "/" + "p".repeat(255)).body("x").send().ok();
    raw("PUT", "/" + "c".repeat(218)).header("x-amz-copy-source", bucket + "/file").send().ok();
    String key = "/" + "m".repeat(169);
    String id = raw("POST", key + "?uploads").send().all("UploadId").get(0);
    String etag =
        raw("PUT", key + "?partNumber=10000&uploadId=" + id)
            .body("x")
            .send()
            .ok()
            .headers()
            .get("etag");
    raw("POST", key + "?uploadId=" + id)
        .body("<C><Part><PartNumber>10000</PartNumber><ETag>" + etag + "</ETag></Part></C>")
        .send()
        .ok();

    assertThat(raw("GET", "").send().all("Key"))
        .map(String::length)
        .containsExactly(3, 218, 4, 169, 255);
  }

  @Test
  void metadataIsKeptWholeOrRefused() {
    IntFunction<RawRequest> with =
        entries -> {
          RawRequest put = raw("PUT", "/k").body("x");
          IntStream.range(0, entries).forEach(i -> put.header("x-amz-meta-n" + (100 + i), "value"));
          return put;
        };

    with.apply(56).send().ok();
    assertThat(raw("HEAD", "/k").send().headers().keySet())
        .filteredOn(name -> name.startsWith("x-amz-meta-"))
        .hasSize(56);
    site.assertUnchanged(
        bucket, () -> assertThat(with.apply(57).send().body()).contains("bytes of metadata"));
  }

  @Test
  void readersAndWritersOfNeighbouringKeysNeverSeeEachOthersHalves() {
    S3Client s3 = site.admin();
    List<IntConsumer> jobs =
        List.of(
            i ->
                s3.putObject(
                    put -> put.bucket(bucket).key("file"), RequestBody.fromString("v" + i)),
            i -> {
              ResponseBytes<GetObjectResponse> read =
                  s3.getObjectAsBytes(get -> get.bucket(bucket).key("file"));
              assertThat(read.response().eTag())
                  .contains(
                      HexFormat.of()
                          .formatHex(
                              Unchecked.get(() -> MessageDigest.getInstance("MD5"))
                                  .digest(read.asByteArray())));
            },
            i ->
                List.of(raw("PUT", "/r/d/one").body("x"), raw("DELETE", "/r/d/one"))
                    .forEach(request -> request.send().ok()),
            i ->
                List.of(
                        raw("PUT", "/r/d/two").header("x-amz-copy-source", bucket + "/a/b"),
                        raw("DELETE", "/r/d/two"))
                    .forEach(request -> request.send().ok()));

    assertThat(
            jobs.stream()
                .map(
                    job ->
                        CompletableFuture.runAsync(
                            () -> IntStream.range(0, 300).forEach(job),
                            task -> new Thread(task).start()))
                .toList())
        .allSatisfy(job -> assertThat(job).succeedsWithin(Duration.ofMinutes(2)));
  }

  @Test
  void thePartsThatAnEndedUploadLeftDoNotKeepABucketButAnOpenUploadDoes() throws IOException {
    List.of("/a/b", "/file").forEach(key -> raw("DELETE", key).send().ok());
    Path stray =
        site.gateway()
            .dataDir()
            .resolve("objects/" + bucket + "/.mpus-" + UUID.randomUUID() + "-d");
    Files.writeString(Files.createDirectory(stray).resolve("k-1"), "left");
    Files.createDirectories(stray.resolveSibling("bare/folder"));
    raw("PUT", "/marker/").send().ok();
    assertThat(raw("DELETE", "").send().outcome()).isEqualTo("409 BucketNotEmpty");
    raw("HEAD", "/marker/").send().ok();
    raw("DELETE", "/marker/").send().ok();
    String id = raw("POST", "/open?uploads").send().all("UploadId").get(0);

    assertThat(raw("DELETE", "").send().outcome()).isEqualTo("409 BucketNotEmpty");
    raw("DELETE", "/open?uploadId=" + id).send().ok();
    raw("DELETE", "").send().ok();
  }

  @Test
  void anUploadInProgressIsNotListed() {
    try (Wire wire = new Wire(site.gateway().url())) {
      wire.write(raw("PUT", "/new/k").payloadHash("UNSIGNED-PAYLOAD").length("30000000").head());
      wire.write(new byte[20_000_000]);

      assertThat(raw("GET", "").send().all("Key")).containsExactly("a/b", "file");
    }
  }
}
