package dev.rolegate.it.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Sdk;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3AsyncClient;
import software.amazon.awssdk.services.s3.model.ListObjectsRequest;
import software.amazon.awssdk.services.s3.model.ListObjectsResponse;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.model.UploadPartCopyRequest;

/** Keys, prefixes and markers arrive and come back exactly as they were meant. */
class KeysIT extends OnEveryStore {
  private static final List<String> ODD_KEYS =
      List.of(
          "t=10:00+02:00/f",
          "a b",
          "a+b",
          "50%.csv",
          "a%20b",
          "x=1/é(1);2",
          "x=1/e\u0301(1);2",
          "表/x",
          "😀",
          "q?a#b&c",
          "<a>'\"");

  @Test
  void oddKeysAreStoredCopiedListedAndDeleted() {
    ODD_KEYS.forEach(key -> put(key, key));
    put("dir/", "");

    for (String key : ODD_KEYS) {
      assertThat(site.stored(bucket, key)).asString(UTF_8).isEqualTo(key);
      s3.copyObject(
          copy ->
              copy.sourceBucket(bucket)
                  .sourceKey(key)
                  .destinationBucket(bucket)
                  .destinationKey("copy/" + key));
      assertThat(s3.getObjectAsBytes(get -> get.bucket(bucket).key("copy/" + key)).asUtf8String())
          .isEqualTo(key);
    }
    List<String> all =
        Stream.concat(
                Stream.of("dir/"), ODD_KEYS.stream().flatMap(key -> Stream.of(key, "copy/" + key)))
            .toList();
    assertThat(keys()).containsExactlyInAnyOrderElementsOf(all);

    s3.deleteObjects(
        delete ->
            delete
                .bucket(bucket)
                .delete(
                    list ->
                        list.objects(
                            all.stream()
                                .map(key -> ObjectIdentifier.builder().key(key).build())
                                .toList())));
    assertThat(keys()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"50%.csv", "a%20b", "a b?versionId=null", "a b"})
  void aPartIsCopiedFromExactlyTheKeyThatWasNamed(String source) {
    put("a b", "[a b]");
    put(source, "[" + source + "]");
    String id = s3.createMultipartUpload(create -> create.bucket(bucket).key("k")).uploadId();
    UploadPartCopyRequest copy =
        UploadPartCopyRequest.builder()
            .sourceBucket(bucket)
            .sourceKey(source)
            .destinationBucket(bucket)
            .destinationKey("k")
            .uploadId(id)
            .partNumber(1)
            .build();

    assertThat(
            Sdk.refusal(() -> s3.uploadPartCopy(copy.copy(other -> other.sourceKey("absent%41")))))
        .isEqualTo("404 NoSuchKey");
    String etag =
        s3.uploadPartCopy(copy.copy(range -> range.copySourceRange("bytes=1-" + source.length())))
            .copyPartResult()
            .eTag();
    s3.completeMultipartUpload(
        done ->
            done.bucket(bucket)
                .key("k")
                .uploadId(id)
                .multipartUpload(parts -> parts.parts(part -> part.partNumber(1).eTag(etag))));

    assertThat(site.stored(bucket, "k")).asString(UTF_8).isEqualTo(source);
  }

  @Test
  void aLargeObjectWithAPercentSignInItsKeyIsCopiedInParts() {
    byte[] content = Scratch.bytes(11 << 20);
    s3.putObject(put -> put.bucket(bucket).key("a%20b"), RequestBody.fromBytes(content));
    try (S3AsyncClient multipart = Sdk.multipart(gateway.url(), gateway.adminKey())) {
      multipart
          .copyObject(
              copy ->
                  copy.sourceBucket(bucket)
                      .sourceKey("a%20b")
                      .destinationBucket(bucket)
                      .destinationKey("k"))
          .join();
    }

    assertThat(site.stored(bucket, "k")).isEqualTo(content);
  }

  @Test
  void anUnescapedPlusOrSemicolonIsItselfAndABadEscapeIsRefused() {
    raw("PUT", "/a+b;c").body("plus").send().ok();
    put("a b;c", "space");

    assertThat(site.stored(bucket, "a+b;c")).asString(UTF_8).isEqualTo("plus");
    assertThat(raw("GET", "?list-type=2&prefix=a+b;&x-id=ListObjectsV2").send().all("Key"))
        .containsExactly("a+b;c");
    assertRefused("400 InvalidURI", raw("PUT", "/50%.csv").body("x"), raw("PUT", "/%FF").body("x"));
  }

  @Test
  void emptySegmentsAreForwardedAsTheyAre() {
    site.assume(Feature.EMPTY_SEGMENTS);
    for (String key : List.of("a/b", "a//b", "/a")) {
      raw("PUT", "/" + key).body(key).send().ok();
    }

    assertThat(keys()).containsExactly("/a", "a//b", "a/b");
    assertThat(raw("GET", "/a//b").send().body()).isEqualTo("a//b");
  }

  @Test
  void prefixesAndTokensKeepTheirSigns() {
    List<String> wanted = List.of("p%2F;+=/1+=", "p%2F;+=/2/=", "p%2F;+=/3");
    Stream.concat(wanted.stream(), Stream.of("p/; =/other")).forEach(key -> put(key, "x"));

    assertThat(
            s3.listObjectsV2Paginator(list -> list.bucket(bucket).prefix("p%2F;+=/").maxKeys(1))
                .contents())
        .map(S3Object::key)
        .isEqualTo(wanted);
  }

  @Test
  void aSubresourceNeedsNoEqualsSign() {
    assertThat(List.of("/k?uploads", "/k?uploads="))
        .allSatisfy(target -> assertThat(raw("POST", target).send().all("UploadId")).hasSize(1));
  }

  @Test
  void encodedListingsPageThroughEveryName() {
    site.assume(Feature.ENCODED_LISTINGS);
    List<String> names = List.of("a b", "a%2Bb", "a+b", "a+c", "b&c", "é");
    names.forEach(key -> put(key, "x"));

    assertThat(raw("GET", "?list-type=2&encoding-type=url&prefix=a%2Bc").send().all("Key"))
        .containsExactly("a%2Bc");
    assertThat(
            s3.listObjectsV2Paginator(list -> list.bucket(bucket).encodingType("url").maxKeys(1))
                .contents())
        .map(S3Object::key)
        .isEqualTo(names);

    List<String> seen = new ArrayList<>();
    ListObjectsResponse page = null;
    while ((page == null || page.isTruncated()) && seen.size() <= names.size()) {
      String marker =
          page == null ? null : requireNonNullElse(page.nextMarker(), seen.get(seen.size() - 1));
      page =
          s3.listObjects(
              ListObjectsRequest.builder()
                  .bucket(bucket)
                  .encodingType("url")
                  .delimiter("/")
                  .maxKeys(1)
                  .marker(marker)
                  .build());
      page.contents().forEach(object -> seen.add(object.key()));
    }
    assertThat(seen).isEqualTo(names);
  }

  @Test
  void uploadsAreListedInEncodedPagesWithIdsThatWork() {
    site.assume(Feature.UPLOAD_LISTINGS);
    Map<String, String> ids = new TreeMap<>();
    List.of("a b", "a%2Bb", "a+b", "é&")
        .forEach(
            key ->
                ids.put(
                    key,
                    s3.createMultipartUpload(create -> create.bucket(bucket).key(key)).uploadId()));

    assertThat(
            s3
                .listMultipartUploadsPaginator(
                    list -> list.bucket(bucket).encodingType("url").maxUploads(1))
                .uploads()
                .stream()
                .limit(10))
        .map(upload -> Map.entry(upload.key(), upload.uploadId()))
        .containsExactlyElementsOf(ids.entrySet());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "team/../secret",
        "team/%2E%2E/secret",
        "team%2F..%2Fsecret",
        "team/%5C..%5Csecret",
        "team/./a",
        "team/..",
        "team/a%00"
      })
  void dotSegmentsAndNulAreRefusedWhereverAKeyStands(String key) {
    put("secret", "secret");
    Key team = gateway.admin().keyByRule(bucket, "storage.object-editor", "team/*");
    String inXml = URLDecoder.decode(key, UTF_8);

    assertRefused(
        "400 (InvalidArgument|MalformedXML)",
        raw("GET", "/" + key).key(team),
        raw("PUT", "/" + key).key(team).body("x"),
        raw("DELETE", "/" + key).key(team),
        raw("GET", "?prefix=" + key).key(team),
        raw("PUT", "/team/copy").key(team).header("x-amz-copy-source", bucket + "/" + key),
        raw("POST", "?delete")
            .key(team)
            .body("<Delete><Object><Key>" + inXml + "</Key></Object></Delete>"));
  }

  @Test
  void aKeyOverTheLimitIsRefused() {
    assertRefused("400 KeyTooLongError", raw("PUT", "/" + "a/".repeat(512) + "a").body("x"));
  }
}
