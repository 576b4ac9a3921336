package dev.rolegate.it.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import dev.rolegate.it.support.Wire;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.async.AsyncRequestBody;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;

/** What the store answers reaches the client whole, and shows nothing of the store. */
class AnswersIT extends OnEveryStore {
  @Test
  void headRangesAndOverridesAreRelayed() {
    s3.putObject(
        put -> put.bucket(bucket).key("k").contentType("text/csv").cacheControl("max-age=1"),
        RequestBody.fromString("0123456789"));

    assertThat(raw("HEAD", "/k").send().headers())
        .containsEntry("content-length", "10")
        .containsEntry("content-type", "text/csv")
        .containsEntry("cache-control", "max-age=1");
    RawAnswer range = raw("GET", "/k").header("Range", "bytes=2-4").send();
    assertThat(range.status()).isEqualTo(206);
    assertThat(range.body()).isEqualTo("234");
    assertThat(range.headers())
        .containsEntry("content-range", "bytes 2-4/10")
        .containsEntry("content-length", "3");
    assertThat(raw("GET", "/k").header("Range", "bytes=20-").send().outcome())
        .isEqualTo("416 InvalidRange");
    assertThat(
            raw("GET", "/k?response-content-disposition=attachment%3B%20filename%3Da&v=3")
                .send()
                .headers())
        .containsEntry("content-disposition", "attachment; filename=a");
    assertThat(raw("GET", "/absent").send().outcome()).isEqualTo("404 NoSuchKey");
    assertThat(raw("HEAD", "/absent").send().status()).isEqualTo(404);
  }

  @Test
  void noConditionIsDropped() {
    put("k", "x");
    String etag = raw("HEAD", "/k").send().headers().get("etag");
    try (Wire wire = new Wire(gateway.url())) {
      assertThat(raw("GET", "/k").header("If-None-Match", etag).sendOn(wire).status())
          .isEqualTo(304);
      assertThat(raw("GET", "/k").header("If-Match", "\"other\"").sendOn(wire).outcome())
          .isEqualTo("412 PreconditionFailed");
      assertThat(
              raw("GET", "/k")
                  .header("If-Unmodified-Since", "Sat, 01 Jan 2000 00:00:00 GMT")
                  .sendOn(wire)
                  .status())
          .isEqualTo(412);
      assertThat(raw("GET", "/k").header("If-Match", etag).sendOn(wire).body()).isEqualTo("x");
    }
  }

  @Test
  void aRangeOfAChangedObjectIsTheWholeObject() {
    put("k", "0123456789");
    String etag = raw("HEAD", "/k").send().headers().get("etag");

    assertThat(raw("GET", "/k").header("Range", "bytes=8-").header("If-Range", etag).send().body())
        .isEqualTo("89");
    assertThat(
            raw("GET", "/k")
                .header("Range", "bytes=8-")
                .header("If-Range", "\"stale\"")
                .send()
                .body())
        .isEqualTo("0123456789");
  }

  @Test
  void aConditionalWriteIsHeldToItsCondition() {
    site.assume(Feature.CONDITIONAL_WRITES);
    raw("PUT", "/k").header("If-None-Match", "*").body("first").send().ok();

    assertRefused(
        "412 PreconditionFailed",
        raw("PUT", "/k").header("If-None-Match", "*").body("second"),
        raw("PUT", "/k").header("If-Match", "\"other\"").body(Scratch.bytes(600_000)));
  }

  @Test
  void onePartIsReadByItsNumber() {
    site.assume(Feature.PART_READS);
    try (S3AsyncClient multipart = Sdk.multipart(gateway.url(), gateway.adminKey())) {
      multipart
          .putObject(
              put -> put.bucket(bucket).key("k"),
              AsyncRequestBody.fromBytes(new byte[(5 << 20) + 7]))
          .join();
    }

    assertThat(raw("GET", "/k?partNumber=2").send().headers())
        .containsEntry("content-length", "7")
        .containsEntry("x-amz-mp-parts-count", "2");
  }

  @Test
  void aCustomersKeyEncryptsAndIsNeverShown() {
    site.assume(Feature.CUSTOMER_KEYS);
    UnaryOperator<RawRequest> keyed =
        request -> {
          Feature.customerKey().forEach(request::header);
          return request;
        };
    keyed.apply(raw("PUT", "/k")).body("private").send().ok();

    RawAnswer answer = keyed.apply(raw("GET", "/k")).send();

    assertThat(answer.body()).isEqualTo("private");
    assertThat(raw("GET", "/k").send().status()).isEqualTo(400);
    assertThat(answer + gateway.log())
        .doesNotContain(Feature.customerKey().get("x-amz-server-side-encryption-customer-key"));
  }

  @Test
  void versionsAreListedReadCopiedAndDeleted() {
    site.assume(Feature.VERSIONS);
    s3.putBucketVersioning(
        put -> put.bucket(bucket).versioningConfiguration(config -> config.status("Enabled")));
    String first =
        s3.putObject(put -> put.bucket(bucket).key("k"), RequestBody.fromString("first"))
            .versionId();
    assertThat(s3.deleteObject(delete -> delete.bucket(bucket).key("k")).deleteMarker()).isTrue();

    assertThat(
            s3.getObjectAsBytes(get -> get.bucket(bucket).key("k").versionId(first)).asUtf8String())
        .isEqualTo("first");
    s3.copyObject(
        copy ->
            copy.sourceBucket(bucket)
                .sourceKey("k")
                .sourceVersionId(first)
                .destinationBucket(bucket)
                .destinationKey("copy"));
    s3.deleteObject(delete -> delete.bucket(bucket).key("k").versionId(first));

    assertThat(s3.listObjectVersions(list -> list.bucket(bucket)).versions())
        .map(version -> version.key() + " " + version.owner().displayName())
        .containsExactly("copy default");
  }

  @Test
  void aLockedVersionIsTheCallersRefusalAndBypassingTakesMore() {
    site.assume(Feature.OBJECT_LOCK);
    String locked = Scratch.name();
    s3.createBucket(create -> create.bucket(locked).objectLockEnabledForBucket(true));
    String version =
        s3.putObject(put -> put.bucket(locked).key("k"), RequestBody.fromString("x")).versionId();
    s3.putObjectRetention(
        put ->
            put.bucket(locked)
                .key("k")
                .retention(
                    keep ->
                        keep.mode("GOVERNANCE")
                            .retainUntilDate(
                                Instant.now().plusSeconds(600).truncatedTo(ChronoUnit.SECONDS))));
    S3Client editor =
        gateway.s3(gateway.admin().keyWith("storage.object-editor", "bucket/" + locked));
    DeleteObjectRequest delete =
        DeleteObjectRequest.builder().bucket(locked).key("k").versionId(version).build();

    site.assertUnchanged(
        locked,
        () -> {
          assertThat(Sdk.error(() -> editor.deleteObject(delete)).statusCode()).isIn(400, 403);
          assertThat(
                  Sdk.error(
                      () ->
                          editor.deleteObject(
                              delete.copy(more -> more.bypassGovernanceRetention(true)))))
              .hasMessageContaining("lacks storage.bucket-settings.modify");
        });
    s3.deleteObject(delete.copy(more -> more.bypassGovernanceRetention(true)));
    assertThat(s3.listObjectVersions(list -> list.bucket(locked)).versions()).isEmpty();
  }

  @Test
  void noAnswerNamesTheStoreOrItsAccount() {
    put("k", "x");
    String id = raw("POST", "/m?uploads").send().all("UploadId").get(0);
    String etag =
        raw("PUT", "/m?partNumber=1&uploadId=" + id).body("x").send().headers().get("etag");
    List<RawAnswer> answers =
        Stream.of(
                raw("GET", ""),
                raw("GET", "?list-type=2&fetch-owner=true"),
                raw("GET", "?uploads"),
                raw("GET", "/m?uploadId=" + id),
                raw("GET", "?acl"),
                raw("GET", "/k?acl"),
                raw("HEAD", ""),
                raw("GET", "/absent"),
                raw("DELETE", ""),
                gateway.raw("GET", "/"),
                raw("POST", "/m?uploadId=" + id)
                    .body(
                        "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>"
                            + etag
                            + "</ETag></Part></CompleteMultipartUpload>"))
            .map(RawRequest::send)
            .toList();

    assertThat(answers.get(answers.size() - 1).all("Location"))
        .containsExactly(gateway.url() + "/" + bucket + "/m");
    assertThat(answers)
        .flatMap(answer -> answer.all("ID"))
        .isNotEmpty()
        .allMatch(owner -> owner.startsWith("tenant-"));
    assertThat(answers).flatMap(answer -> answer.all("DisplayName")).containsOnly("default");
    assertThat(answers).flatMap(answer -> answer.all("HostId")).isEmpty();
    assertThat(answers)
        .flatMap(answer -> answer.headers().keySet())
        .noneMatch(name -> name.matches("server|x-amz-id-2|x-rgw-.*|x-minio-.*"));
    if (!site.isEmbedded()) {
      assertThat(answers.toString())
          .doesNotContain(site.storeUrl().getAuthority(), site.storeKey().id());
    }
  }
}
