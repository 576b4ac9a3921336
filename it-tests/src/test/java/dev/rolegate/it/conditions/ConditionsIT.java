package dev.rolegate.it.conditions;

import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Wire;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every condition on every operation means the same on every store. */
class ConditionsIT extends OnEveryStore {
  private static final String PAST = "Sat, 29 Oct 1994 19:43:31 GMT";
  private static final String FUTURE = "Fri, 01 Jan 2100 00:00:00 GMT";
  private static final String STALE = "0123456789abcdef0123456789abcdef";

  /** A header, with ETAG for the object's own, and whether it holds for that object. */
  private record Case(String header, String value, boolean holds) {
    String valueFor(String etag) {
      return value.replace("ETAG", etag.replace("\"", ""));
    }
  }

  private static final List<Case> CASES =
      List.of(
          new Case("If-Match", "\"ETAG\"", true),
          new Case("If-Match", "ETAG", true),
          new Case("If-Match", "*", true),
          new Case("If-Match", "\"" + STALE + "\", \"ETAG\"", true),
          new Case("If-Match", "\"" + STALE + "\"", false),
          new Case("If-Match", STALE, false),
          new Case("If-None-Match", "*", false),
          new Case("If-None-Match", "\"ETAG\"", false),
          new Case("If-None-Match", "ETAG", false),
          new Case("If-None-Match", "\"" + STALE + "\", \"ETAG\"", false),
          new Case("If-None-Match", "\"" + STALE + "\"", true),
          new Case("If-Unmodified-Since", PAST, false),
          new Case("If-Unmodified-Since", FUTURE, true),
          new Case("If-Modified-Since", PAST, true));

  private String path() {
    return "/" + bucket + "/k";
  }

  private String reset() {
    return raw("PUT", "/k").body("old").send().ok().headers().get("etag");
  }

  private void setVersioning(String status) {
    if (!status.isEmpty()) {
      site.assume(Feature.VERSIONS);
      s3.putBucketVersioning(
          put -> put.bucket(bucket).versioningConfiguration(to -> to.status(status)));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "Enabled", "Suspended"})
  void aWriteIsMadeExactlyWhenItsConditionHolds(String versioning) {
    setVersioning(versioning);
    for (Write write : Write.values()) {
      String etag = reset();
      for (Case one : CASES) {
        RawRequest request =
            write.prepare(gateway, path(), "new").header(one.header(), one.valueFor(etag));

        assertThat(request.send().outcome())
            .as("%s with %s", write, one)
            .matches(one.holds() ? "20[04]" : "412 PreconditionFailed");
        assertThat(Write.read(gateway, path()))
            .as("after %s with %s", write, one)
            .isEqualTo(one.holds() ? write.content("new") : "old");
        etag = one.holds() ? reset() : etag;
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "Enabled", "Suspended"})
  void aDeletedKeyIsAbsentForEveryWrite(String versioning) {
    setVersioning(versioning);
    for (Write write : Write.values()) {
      String etag = reset();
      raw("DELETE", "/k").send().ok();

      assertRefused(
          "404 NoSuchKey", write.prepare(gateway, path(), "new").header("If-Match", etag));
      write.prepare(gateway, path(), "new").header("If-None-Match", "*").send().ok();
      assertThat(Write.read(gateway, path())).isEqualTo(write.content("new"));
    }
  }

  @Test
  void ofSixteenWritersOneWins() {
    Write.assertOneWins(List.of(gateway), path(), "If-None-Match", "*");
    Write.assertOneWins(List.of(gateway), path(), "If-Match", reset());
  }

  @Test
  void aSlowUploadHoldsNobodyUpAndIsCheckedAtItsEnd() {
    RawRequest slow =
        raw("PUT", "/k")
            .header("If-None-Match", "*")
            .payloadHash("UNSIGNED-PAYLOAD")
            .length("200000");
    try (Wire wire = new Wire(gateway.url())) {
      wire.write(slow.head());
      wire.write(new byte[199_999]);
      Write.COPY.prepare(gateway, path(), "first").header("If-None-Match", "*").send().ok();
      wire.write(new byte[1]);

      assertThat(wire.read("PUT").outcome()).isEqualTo("412 PreconditionFailed");
    }
    assertThat(Write.read(gateway, path())).isEqualTo("first");
  }

  @Test
  void readsFollowTheSameRules() {
    String etag = reset();
    for (Case one : CASES) {
      for (String method : List.of("GET", "HEAD")) {
        RawAnswer answer = raw(method, "/k").header(one.header(), one.valueFor(etag)).send();

        assertThat(answer.status())
            .as("%s with %s", method, one)
            .isEqualTo(one.holds() ? 200 : one.header().equals("If-None-Match") ? 304 : 412);
      }
    }
    for (String spelt : List.of(etag, etag.replace("\"", ""))) {
      assertThat(
              raw("GET", "/k").header("Range", "bytes=1-").header("If-Range", spelt).send().body())
          .isEqualTo("ld");
    }
  }

  @Test
  void aCopyIsMadeExactlyWhenItsSourceMeetsTheCondition() {
    String etag = reset();
    String part =
        "/p?partNumber=1&uploadId=" + raw("POST", "/p?uploads").send().ok().all("UploadId").get(0);
    for (Case one : CASES) {
      for (String target : List.of("/copy", part)) {
        RawRequest copy =
            raw("PUT", target)
                .header("x-amz-copy-source", path())
                .header("x-amz-copy-source-" + one.header(), one.valueFor(etag));
        if (one.holds()) {
          assertThat(copy.send().ok().all("ETag").get(0))
              .as("%s", one)
              .contains(etag.replace("\"", ""));
        } else {
          assertRefused("412 PreconditionFailed", copy);
        }
      }
    }
  }

  @Test
  void aDeletionMatchesSizeAndTime() {
    reset();
    String modified = raw("HEAD", "/k").send().ok().headers().get("last-modified");

    assertRefused(
        "412 PreconditionFailed",
        raw("DELETE", "/k").header("x-amz-if-match-size", "4"),
        raw("DELETE", "/k").header("x-amz-if-match-last-modified-time", PAST));
    assertRefused(
        "400 InvalidArgument",
        raw("DELETE", "/k").header("x-amz-if-match-size", "three"),
        raw("DELETE", "/k").header("x-amz-if-match-last-modified-time", "noon"));
    raw("DELETE", "/k")
        .header("x-amz-if-match-size", "3")
        .header("x-amz-if-match-last-modified-time", modified)
        .send()
        .ok();
    assertThat(keys()).isEmpty();
  }

  @Test
  void eachEntryOfABatchHasItsOwnCondition() {
    Stream.of("stale", "current", "plain", "size").forEach(key -> put(key, "old"));
    String etag = raw("HEAD", "/current").send().ok().headers().get("etag");

    var result =
        s3.deleteObjects(
            request ->
                request
                    .bucket(bucket)
                    .delete(
                        list ->
                            list.objects(
                                object -> object.key("stale").eTag(STALE),
                                object -> object.key("current").eTag(etag),
                                object -> object.key("plain"),
                                object -> object.key("size").size(4L))));

    assertThat(result.deleted())
        .extracting(deleted -> deleted.key())
        .containsExactlyInAnyOrder("current", "plain");
    assertThat(result.errors())
        .extracting(error -> error.key() + " " + error.code())
        .containsExactlyInAnyOrder("stale PreconditionFailed", "size PreconditionFailed");
    assertThat(keys()).containsExactly("size", "stale");
  }

  @Test
  void anUploadIsBegunAndAbortedOnItsConditions() {
    site.assume(Feature.UPLOAD_LISTINGS);
    reset();
    assertRefused("412 PreconditionFailed", raw("POST", "/k?uploads").header("If-None-Match", "*"));
    String id =
        raw("POST", "/new?uploads").header("If-None-Match", "*").send().ok().all("UploadId").get(0);
    Instant begun =
        s3.listMultipartUploads(list -> list.bucket(bucket)).uploads().get(0).initiated();

    assertRefused(
        "412 PreconditionFailed",
        raw("DELETE", "/new?uploadId=" + id).header("x-amz-if-match-initiated-time", PAST));
    s3.abortMultipartUpload(
        abort -> abort.bucket(bucket).key("new").uploadId(id).ifMatchInitiatedTime(begun));
  }

  @Test
  void aFolderIsNoObjectUntilItHasAMarker() {
    put("d/file", "x");

    String etag = raw("PUT", "/d/").header("If-None-Match", "*").send().ok().headers().get("etag");
    assertRefused("412 PreconditionFailed", raw("PUT", "/d/").header("If-None-Match", "*"));
    raw("PUT", "/d/").header("If-Match", etag).header("x-amz-meta-a", "1").send().ok();
    assertThat(raw("HEAD", "/d/").send().headers()).containsEntry("x-amz-meta-a", "1");
  }

  @Test
  void anObjectUnderACustomerKeyIsMatchedWithoutThatKey() {
    site.assume(Feature.CUSTOMER_KEYS);
    RawRequest encrypted = raw("PUT", "/k").body("secret");
    Feature.customerKey().forEach(encrypted::header);
    String etag = encrypted.send().ok().headers().get("etag");

    assertRefused(
        "412 PreconditionFailed",
        raw("PUT", "/k").header("If-None-Match", "*").body("new"),
        raw("DELETE", "/k").header("If-Match", STALE));
    raw("DELETE", "/k").header("If-Match", etag).send().ok();
    assertThat(keys()).isEmpty();
  }
}
