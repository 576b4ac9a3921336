package dev.rolegate.it.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Scratch;
import java.util.List;
import java.util.function.Function;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;

/** What asks for nothing, or for what is already so, succeeds on every store. */
class AlreadySoIT extends OnEveryStore {
  private static final List<String> IDLE_HEADERS =
      List.of(
          "x-amz-acl: private",
          "x-amz-acl: bucket-owner-read",
          "x-amz-acl: ",
          "x-amz-grant-read: ",
          "x-amz-tagging: ",
          "x-amz-storage-class: STANDARD",
          "x-amz-storage-class: ",
          "x-amz-object-lock-legal-hold: OFF",
          "x-amz-object-lock-mode: ",
          "x-amz-server-side-encryption: ",
          "x-amz-server-side-encryption-bucket-key-enabled: false",
          "x-amz-website-redirect-location: ",
          "x-amz-bypass-governance-retention: true",
          "x-amz-bypass-governance-retention: false",
          "x-amz-checksum-mode: ENABLED",
          "x-amz-checksum-algorithm: ",
          "x-amz-metadata-directive: COPY",
          "x-amz-tagging-directive: COPY",
          "x-amz-tagging-directive: REPLACE",
          "x-amz-request-payer: requester",
          "x-amz-mfa: ",
          "x-amz-optional-object-attributes: RestoreStatus",
          "accept-encoding: gzip");

  private static String batch(String key, String version) {
    return "<Delete><Object><Key>"
        + key
        + "</Key><VersionId>"
        + version
        + "</VersionId></Object></Delete>";
  }

  @Test
  void noIdleHeaderFailsAnyOperation() {
    SoftAssertions.assertSoftly(
        softly -> {
          for (String line : IDLE_HEADERS) {
            String[] header = line.split(": ", -1);
            Sender send =
                request -> {
                  RawAnswer answer = request.header(header[0], header[1]).send();
                  softly
                      .assertThat(answer.status() < 300 && !answer.body().contains("<Error"))
                      .as("%s%s", new String(request.head(), ISO_8859_1), answer)
                      .isTrue();
                  return answer;
                };
            send.expectingSuccess(raw("PUT", "/k").body("small"));
            send.expectingSuccess(raw("PUT", "/large").body(new byte[70_000]));
            send.expectingSuccess(raw("PUT", "/copy").header("x-amz-copy-source", bucket + "/k"));
            softly
                .assertThat(send.expectingSuccess(raw("GET", "/copy")).body())
                .as(line)
                .isEqualTo("small");
            send.expectingSuccess(raw("HEAD", "/k"));
            send.expectingSuccess(raw("GET", "?list-type=2"));
            send.expectingSuccess(raw("POST", "/m?uploads"))
                .all("UploadId")
                .forEach(id -> send.expectingSuccess(raw("DELETE", "/m?uploadId=" + id)));
            send.expectingSuccess(raw("DELETE", "/k"));
            send.expectingSuccess(
                raw("POST", "?delete").body("<Delete><Object><Key>copy</Key></Object></Delete>"));
            softly.assertThat(keys()).as(line).containsExactly("large");
          }
        });
  }

  @Test
  void anEmptyParameterOfAReadIsAnAbsentOne() {
    put("k", "x");
    String id = raw("POST", "/m?uploads").send().ok().all("UploadId").get(0);
    assertThat(
            List.of(
                "?prefix=&delimiter=&marker=&max-keys=&encoding-type=",
                "?list-type=2&continuation-token=&start-after=&fetch-owner=false&max-keys=",
                "?list-type=2&fetch-owner=true&delimiter=",
                "?versions&prefix=&delimiter=&key-marker=&version-id-marker=&max-keys="))
        .allSatisfy(
            query -> assertThat(raw("GET", query).send().ok().all("Key")).containsExactly("k"));
    assertThat(
            List.of(
                "?uploads&prefix=&delimiter=&key-marker=&upload-id-marker=&max-uploads=",
                "?uploads&max-uploads=1000",
                "/m?max-parts=&part-number-marker=&uploadId=" + id,
                "/m?max-parts=5&part-number-marker=0&uploadId=" + id))
        .allSatisfy(
            query -> assertThat(raw("GET", query).send().ok().all("Key")).containsExactly("m"));
    assertThat(raw("GET", "/k?versionId=&partNumber=").send().ok().body()).isEqualTo("x");
    assertRefused("400 InvalidArgument", raw("DELETE", "/k?versionId="));
  }

  @Test
  void everyReadOfASettingShowsThatItIsUnused() {
    put("k", "x");
    assertThat(raw("GET", "/k?tagging").send().ok().body())
        .contains("<TagSet")
        .doesNotContain("<Tag>");
    assertThat(raw("GET", "?versioning").send().ok().body())
        .contains("<VersioningConfiguration")
        .doesNotContain("Status");
    assertThat(
            List.of(
                "?tagging",
                "?lifecycle",
                "?encryption",
                "?object-lock",
                "/k?retention",
                "/k?legal-hold",
                "/gone?tagging"))
        .map(rest -> raw("GET", rest).send().outcome().replace("TagSetError", "TagSet"))
        .containsExactly(
            "404 NoSuchTagSet",
            "404 NoSuchLifecycleConfiguration",
            "404 ServerSideEncryptionConfigurationNotFoundError",
            "404 ObjectLockConfigurationNotFoundError",
            "400 InvalidRequest",
            "400 InvalidRequest",
            "404 NoSuchKey");
    RawAnswer attributes =
        raw("GET", "/k?attributes")
            .header("x-amz-object-attributes", "ETag,ObjectSize,ObjectParts")
            .header("x-amz-max-parts", "5")
            .send()
            .ok();
    assertThat(attributes.all("ObjectSize")).containsExactly("1");
    assertThat(attributes.all("ETag"))
        .singleElement()
        .asString()
        .contains("9dd4e461268c8034f5c8564e155c67a6");
  }

  @Test
  void aWriteThatAsksForNoSettingSucceeds() {
    put("k", "x");
    String noTags = "<Tagging><TagSet/></Tagging>";
    assertThat(
            List.of(
                raw("PUT", "/k?tagging").body(noTags),
                raw("DELETE", "/k?tagging"),
                raw("PUT", "?tagging").body(noTags),
                raw("DELETE", "?tagging"),
                raw("DELETE", "?lifecycle"),
                raw("DELETE", "?encryption"),
                raw("DELETE", "?cors"),
                raw("PUT", "?lifecycle").body("<LifecycleConfiguration/>"),
                raw("PUT", "/k?legal-hold").body("<LegalHold><Status>OFF</Status></LegalHold>"),
                raw("PUT", "/k?retention")
                    .header("x-amz-bypass-governance-retention", "true")
                    .body("<Retention/>"),
                raw("PUT", "?versioning")
                    .body(
                        "<VersioningConfiguration><Status>Suspended</Status></VersioningConfiguration>"),
                raw("PUT", "?ownershipControls")
                    .body(
                        "<OwnershipControls><Rule><ObjectOwnership>BucketOwnerEnforced</ObjectOwnership></Rule></OwnershipControls>"),
                raw("PUT", "?requestPayment")
                    .body(
                        "<RequestPaymentConfiguration><Payer>BucketOwner</Payer></RequestPaymentConfiguration>")))
        .allSatisfy(request -> request.send().ok());
    assertThat(site.stored(bucket, "k")).asString().isEqualTo("x");
  }

  @Test
  void aWriteThatAsksForSomethingNeverPassesForDone() {
    put("k", "x");
    assertRefused(
        "40[04] \\w+|501 NotImplemented",
        raw("PUT", "/k?legal-hold").body("<LegalHold><Status>ON</Status></LegalHold>"),
        raw("PUT", "/gone?legal-hold").body("<LegalHold><Status>OFF</Status></LegalHold>"),
        raw("PUT", "/gone?tagging").body("<Tagging><TagSet/></Tagging>"),
        raw("PUT", "/k").header("x-amz-object-lock-legal-hold", "ON").body("new"),
        raw("PUT", "?ownershipControls")
            .body(
                "<OwnershipControls><Rule><ObjectOwnership>ObjectWriter</ObjectOwnership></Rule></OwnershipControls>"),
        raw("PUT", "?requestPayment")
            .body(
                "<RequestPaymentConfiguration><Payer>Requester</Payer></RequestPaymentConfiguration>"));
    if (!site.has(Feature.TAGS)) {
      assertRefused(
          "501 NotImplemented",
          raw("PUT", "/k?tagging")
              .body("<Tagging><TagSet><Tag><Key>a</Key><Value>b</Value></Tag></TagSet></Tagging>"),
          raw("PUT", "/k").header("x-amz-tagging", "a=b").body("new"),
          raw("PUT", "?versioning")
              .body("<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>"));
    }
  }

  @Test
  void eachObjectIsItsNullVersion() {
    List.of("a", "b c", "d/e", "f").forEach(key -> put(key, key));
    assertThat(s3.listObjectVersionsPaginator(list -> list.bucket(bucket).maxKeys(1)).versions())
        .map(
            version ->
                version.key()
                    + " "
                    + version.versionId()
                    + " "
                    + version.isLatest()
                    + " "
                    + version.size())
        .containsExactly("a null true 1", "b c null true 3", "d/e null true 3", "f null true 1");
    Key narrow = gateway.admin().keyByRule(bucket, "storage.object-editor", "d/*");
    assertThat(raw("GET", "?versions").key(narrow).send().ok().all("Key")).containsExactly("d/e");

    assertThat(raw("GET", "/a?versionId=null").send().ok().body()).isEqualTo("a");
    raw("GET", "/a?tagging&versionId=null").send().ok();
    raw("GET", "/a?acl&versionId=null").send().ok();
    raw("PUT", "/g").header("x-amz-copy-source", bucket + "/a?versionId=null").send().ok();
    raw("DELETE", "/a?versionId=null").send().ok();
    assertThat(raw("POST", "?delete").body(batch("f", "null")).send().ok().all("Deleted"))
        .hasSize(1);
    assertThat(keys()).containsExactly("b c", "d/e", "g");
  }

  @Test
  void anotherVersionIsNeverTakenForTheCurrentOne() {
    put("k", "x");
    site.assertUnchanged(
        bucket,
        () -> {
          assertThat(raw("GET", "/k?versionId=other").send().status()).isIn(400, 404, 501);
          assertThat(
                  raw("PUT", "/c")
                      .header("x-amz-copy-source", bucket + "/k?versionId=other")
                      .send()
                      .status())
              .isIn(400, 404, 501);
          raw("DELETE", "/k?versionId=other").send();
          raw("POST", "?delete").body(batch("k", "other")).send();
        });
  }

  @Test
  void anObjectIsItsOwnFirstPart() {
    put("k", "whole");
    put("empty", "");
    RawAnswer part = raw("GET", "/k?partNumber=1").send().ok();
    assertThat(part.body()).isEqualTo("whole");
    assertThat(part.headers()).containsEntry("content-range", "bytes 0-4/5");
    assertThat(raw("HEAD", "/k?partNumber=1").send().ok().headers())
        .containsEntry("content-length", "5");
    assertThat(raw("GET", "/empty?partNumber=1").send().ok().body()).isEmpty();
    assertThat(raw("GET", "/k?partNumber=2").send().status()).isIn(400, 416);
    assertThat(raw("GET", "/gone?partNumber=1").send().outcome()).isEqualTo("404 NoSuchKey");
  }

  @Test
  void partsAreListedFromAMarker() {
    String upload = "uploadId=" + raw("POST", "/m?uploads").send().ok().all("UploadId").get(0);
    List.of(1, 2, 3)
        .forEach(
            number -> raw("PUT", "/m?partNumber=" + number + "&" + upload).body("x").send().ok());
    assertThat(raw("GET", "/m?part-number-marker=1&" + upload).send().ok().all("PartNumber"))
        .containsExactly("2", "3");
  }

  @Test
  void aBucketIsCreatedWithItsTags() {
    Function<String, String> body =
        tags -> "<CreateBucketConfiguration><Tags>" + tags + "</Tags></CreateBucketConfiguration>";
    String tag = "<Tag><Key>team</Key><Value>a &amp; b</Value></Tag>";
    String name = Scratch.name();
    assertThat(gateway.raw("PUT", "/" + name).body(body.apply(tag + tag)).send().outcome())
        .isEqualTo("400 InvalidTag");
    assertThat(gateway.raw("HEAD", "/" + name).send().status()).isEqualTo(404);

    gateway.raw("PUT", "/" + Scratch.name()).body(body.apply("")).send().ok();
    gateway.raw("PUT", "/" + name).body(body.apply(tag)).send().ok();

    assertThat(gateway.raw("GET", "/" + name + "?tagging").send().all("Value"))
        .isEqualTo(site.has(Feature.TAGS) ? List.of("a &amp; b") : List.of());
  }

  private interface Sender {
    RawAnswer expectingSuccess(RawRequest request);
  }
}
