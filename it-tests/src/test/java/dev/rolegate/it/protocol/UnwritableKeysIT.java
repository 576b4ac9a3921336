package dev.rolegate.it.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.RawAnswer;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.ListObjectsResponse;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Keys with characters that XML 1.0 lacks or changes, in every answer that names a key. */
class UnwritableKeysIT extends OnEveryStore {
  /** In the order of listings. */
  private static final List<String> KEYS =
      List.of(
          "a\u0001/b",
          "a\u0001b",
          "a\tb\r\n",
          "a\u001f%41+ ",
          "a\u007f\u0085",
          "a\ufffe",
          "a\uffff",
          "rg1.a",
          "rg2.a",
          "z");

  @BeforeEach
  void needControlCharacters() {
    site.assume(Feature.CONTROL_CHARACTERS);
    site.assume(Feature.ENCODED_LISTINGS);
  }

  private String begin(String key) {
    return s3.createMultipartUpload(create -> create.bucket(bucket).key(key)).uploadId();
  }

  @Test
  void anSdkCanUploadInPartsCopyAndAbortEach() {
    for (String key : KEYS) {
      String id = begin(key);
      String etag =
          s3.uploadPart(
                  part -> part.bucket(bucket).key(key).uploadId(id).partNumber(1),
                  RequestBody.fromString(key))
              .eTag();
      assertThat(s3.listParts(list -> list.bucket(bucket).key(key).uploadId(id)).parts())
          .hasSize(1);
      s3.completeMultipartUpload(
          done ->
              done.bucket(bucket)
                  .key(key)
                  .uploadId(id)
                  .multipartUpload(parts -> parts.parts(part -> part.partNumber(1).eTag(etag))));
      s3.copyObject(
          copy ->
              copy.sourceBucket(bucket)
                  .sourceKey(key)
                  .destinationBucket(bucket)
                  .destinationKey(key + "2"));
      assertThat(site.stored(bucket, key + "2")).asString(UTF_8).isEqualTo(key);
      String aborted = begin(key);
      s3.abortMultipartUpload(abort -> abort.bucket(bucket).key(key).uploadId(aborted));
    }
    assertThat(raw("GET", "?uploads").send().ok().all("Upload")).isEmpty();
  }

  @Test
  void anSdkCanPageThroughEachListingWithEncodedNames() {
    KEYS.forEach(key -> put(key, "x"));
    assertThat(
            s3.listObjectsV2Paginator(list -> list.bucket(bucket).encodingType("url").maxKeys(1))
                .contents())
        .map(S3Object::key)
        .containsExactlyElementsOf(KEYS);
    for (int i = 0; i + 1 < KEYS.size(); i++) {
      String after = KEYS.get(i);
      ListObjectsResponse page =
          s3.listObjects(list -> list.bucket(bucket).encodingType("url").marker(after).maxKeys(1));
      assertThat(page.marker()).isEqualTo(after);
      assertThat(page.contents()).map(S3Object::key).containsExactly(KEYS.get(i + 1));
      assertThat(
              s3.listObjectsV2(
                      list ->
                          list.bucket(bucket).encodingType("url").startAfter(after).prefix(after))
                  .startAfter())
          .isEqualTo(after);
    }
    assertThat(
            s3.listObjectsV2(
                    list ->
                        list.bucket(bucket).encodingType("url").prefix("a\u0001").delimiter("/"))
                .commonPrefixes())
        .map(folder -> folder.prefix())
        .containsExactly("a\u0001/");

    KEYS.forEach(this::begin);
    assertThat(
            s3.listMultipartUploadsPaginator(
                    list -> list.bucket(bucket).encodingType("url").maxUploads(1))
                .uploads())
        .map(upload -> upload.key())
        .containsExactlyInAnyOrderElementsOf(KEYS);
  }

  @Test
  void aPlainListingIsWholeAndHasAReferenceForAControlCharacter() {
    put("a\u0001b", "x");
    begin("a\u0001b");
    assertThat(List.of("", "?list-type=2", "?uploads"))
        .allSatisfy(
            query -> {
              RawAnswer page = raw("GET", query).send().ok();
              assertThat(page.all("Key")).singleElement().asString().matches("a&#x?0?1;b");
              assertThat(page.body()).endsWith("Result>");
            });
  }

  @Test
  void aBatchDeletesThoseThatXmlCanName() {
    List<String> keys = List.of("a\tb\r\n", "a\u007f\u0085");
    keys.forEach(key -> put(key, "x"));
    raw("POST", "?delete")
        .body(
            "<Delete><Object><Key>a&#9;b&#13;&#10;</Key></Object><Object><Key>a&#127;&#133;</Key></Object></Delete>")
        .send()
        .ok();
    assertThat(keys()).isEmpty();
  }
}
