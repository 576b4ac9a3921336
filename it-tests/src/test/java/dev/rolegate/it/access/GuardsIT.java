package dev.rolegate.it.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.OnEveryStore;
import dev.rolegate.it.support.Key;
import dev.rolegate.it.support.RawAnswer;
import dev.rolegate.it.support.RawRequest;
import dev.rolegate.it.support.Unchecked;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.DeleteObjectsResponse;
import software.amazon.awssdk.services.s3.model.DeletedObject;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Object;

/** Ways around a decision, each of which must fail. */
class GuardsIT extends OnEveryStore {
  @Test
  void aCopyNeedsTheRightToDownloadItsSource() {
    put("secret", "secret");
    put("team/own", "own");
    String other = gateway.admin().newBucket();
    s3.putObject(put -> put.bucket(other).key("team/k"), RequestBody.fromString("other"));
    String unadopted = site.unadoptedBucket("k", "unadopted");
    Key team = gateway.admin().keyByRule(bucket, "storage.object-editor", "team/*");
    String id = raw("POST", "/team/copy?uploads").key(team).send().all("UploadId").get(0);

    for (String target : List.of("/team/copy", "/team/copy?partNumber=1&uploadId=" + id)) {
      Function<String, RawRequest> copy =
          source -> raw("PUT", target).key(team).header("x-amz-copy-source", source);
      assertRefused(
          "403 AccessDenied",
          copy.apply(bucket + "/secret"),
          copy.apply("/" + bucket + "%2Fsecret?versionId=null"),
          copy.apply(other + "/team/k"));
      assertRefused(
          "404 NoSuchBucket",
          copy.apply(unadopted + "/k"),
          copy.apply(unadopted + "/k").key(gateway.adminKey()),
          copy.apply(":" + bucket + "/team/own"));
      assertRefused(
          "400 InvalidArgument",
          copy.apply(bucket + "/team/own").header("x-amz-copy-source", bucket + "/secret"));
      assertRefused(
          "403 AccessDenied",
          raw(
                  "PUT",
                  target
                      + (target.contains("?") ? "&" : "?")
                      + "x-amz-copy-source="
                      + bucket
                      + "/secret")
              .key(team));
    }
    raw("PUT", "/team/copy")
        .key(team)
        .header("x-amz-copy-source", bucket + "/team/own")
        .send()
        .ok();
    assertThat(site.stored(bucket, "team/copy")).asString(UTF_8).isEqualTo("own");
  }

  @Test
  void anUnknownOrDoubledParameterNeverBecomesAnotherOperation() {
    assertRefused(
        "400 InvalidArgument|501 NotImplemented",
        raw("DELETE", "?unknown"),
        raw("DELETE", "?website"),
        raw("DELETE", "?policy"),
        raw("DELETE", "?tagging&lifecycle"));
    put("k", "old");

    assertRefused(
        "400 InvalidArgument|501 NotImplemented",
        raw("PUT", "/k?unknown").body("new"),
        raw("PUT", "/k?torrent").body("new"),
        raw("PUT", "/k?partNumber=1").body("new"),
        raw("PUT", "/k?append&position=3").body("new"),
        raw("DELETE", "/k?acl"),
        raw("DELETE", "/k?versionId=a&versionId=b"),
        raw("GET", "/k?acl&tagging"),
        raw("GET", "?logging"),
        raw("POST", "/k"));
    assertThat(raw("GET", "/k?v=3&cachebuster").send().body()).isEqualTo("old");
  }

  @Test
  void aStoresPrivateControlsAndPublicAclsAreRefused() {
    put("k", "old");

    assertRefused(
        "400 InvalidArgument",
        raw("PUT", "/k").header("x-amz-meta-snowball-auto-extract", "true"),
        raw("PUT", "/k").header("X-Amz-Meta-Minio-Snowball-Prefix", "elsewhere/"),
        raw("PUT", "/k?x-amz-meta-snowball-auto-extract=true").presigned(60),
        raw("PUT", "/k?x-minio-force=true"));
    assertRefused(
        "400 AccessControlListNotSupported",
        raw("PUT", "/k").header("x-amz-acl", "public-read"),
        raw("PUT", "/k?x-amz-acl=public-read").presigned(60),
        raw("POST", "/k?uploads")
            .header("x-amz-grant-read", "uri=http://acs.amazonaws.com/groups/global/AllUsers"),
        raw("PUT", "?acl").header("x-amz-acl", "public-read-write"),
        raw("PUT", "/k?acl")
            .body(
                "<AccessControlPolicy><AccessControlList><Grant><Grantee><URI>all</URI></Grantee><Permission>READ</Permission></Grant></AccessControlList></AccessControlPolicy>"));
    assertThat(List.of("minio", "admin", "swift", "auth", "info"))
        .map(name -> gateway.raw("PUT", "/" + name).send().outcome())
        .containsOnly("400 InvalidBucketName");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBatchDeleteIsDecidedKeyByKey(boolean quiet) {
    List<String> all = List.of("secret<&>", "team-x/a", "team/a", "team/b");
    all.forEach(key -> put(key, "x"));
    S3Client team =
        gateway.s3(gateway.admin().keyByRule(bucket, "storage.object-editor", "team/*"));
    Function<List<String>, DeleteObjectsResponse> delete =
        keys ->
            team.deleteObjects(
                batch ->
                    batch
                        .bucket(bucket)
                        .delete(
                            list ->
                                list.quiet(quiet)
                                    .objects(
                                        keys.stream()
                                            .map(key -> ObjectIdentifier.builder().key(key).build())
                                            .toList())));

    site.assertUnchanged(
        bucket, () -> assertThat(delete.apply(all.subList(0, 2)).errors()).hasSize(2));
    DeleteObjectsResponse result = delete.apply(all);

    assertThat(result.errors())
        .map(error -> error.key() + " " + error.code())
        .containsExactly("secret<&> AccessDenied", "team-x/a AccessDenied");
    assertThat(result.deleted())
        .map(DeletedObject::key)
        .containsExactlyInAnyOrderElementsOf(quiet ? List.of() : all.subList(2, 4));
    assertThat(keys()).isEqualTo(all.subList(0, 2));
  }

  @Test
  void anUploadIdIsGoodForItsOwnKeyOnly() {
    String id = raw("POST", "/secret?uploads").send().all("UploadId").get(0);
    String etag =
        raw("PUT", "/secret?partNumber=1&uploadId=" + id)
            .body("secret")
            .send()
            .headers()
            .get("etag");
    Key team = gateway.admin().keyByRule(bucket, "storage.object-editor", "team/*");

    assertRefused(
        "404 NoSuchUpload",
        raw("PUT", "/team/k?partNumber=1&uploadId=" + id).key(team).body("mine"),
        raw("PUT", "/team/k?partNumber=1&uploadId=").key(team).body("mine"),
        raw("GET", "/team/k?uploadId=" + id).key(team),
        raw("DELETE", "/team/k?uploadId=" + id).key(team),
        raw("POST", "/team/k?uploadId=" + id)
            .key(team)
            .body(
                "<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>"
                    + etag
                    + "</ETag></Part></CompleteMultipartUpload>"),
        gateway.raw("DELETE", "/" + gateway.admin().newBucket() + "/secret?uploadId=" + id));
  }

  @Test
  void aConditionOrALockTakesMoreThanUpload() {
    put("k", "old");
    Key uploader = gateway.admin().keyWith("storage.uploader", "bucket/" + bucket);

    assertRefused(
        "403 AccessDenied",
        raw("PUT", "/k").key(uploader).header("If-Match", "\"guess\"").body("new"),
        raw("PUT", "/k").key(uploader).header("x-amz-object-lock-legal-hold", "ON").body("new"),
        raw("PUT", "/k").header("x-amz-expected-bucket-owner", "111122223333").body("new"));
  }

  @Test
  void aRuleServesItsPathsAndNothingBesideThem() {
    List.of("team/a", "team-x/a", "other").forEach(key -> put(key, "x"));
    Key team = gateway.admin().keyByRule(bucket, "storage.editor", "team/*");
    S3Client client = gateway.s3(team);

    assertThat(client.listObjectsV2(list -> list.bucket(bucket).prefix("team/")).contents())
        .map(S3Object::key)
        .containsExactly("team/a");
    assertThat(client.listBuckets().buckets()).map(each -> each.name()).containsExactly(bucket);
    assertThat(raw("HEAD", "").key(team).send().status()).isEqualTo(200);
    assertRefused(
        "403 AccessDenied",
        raw("GET", "/team-x/a").key(team),
        raw("PUT", "/team").key(team).body("x"),
        raw("DELETE", "/other").key(team),
        raw("GET", "?prefix=other").key(team),
        raw("GET", "?uploads&prefix=other").key(team),
        raw("GET", "?versioning").key(team),
        raw("DELETE", "").key(team));
  }

  @Test
  void anAnonymousRuleOpensReadingOnlyAndNeverExcusesABadSignature() {
    List.of("public/a", "private").forEach(key -> put(key, key));
    gateway
        .admin()
        .apply(
            "buckets: {"
                + bucket
                + ": {policy: [{paths: ['public/*'], roles: [storage.object-viewer], anonymous:"
                + " {}}]}}")
        .ok();

    assertThat(raw("GET", "/public/a").key(null).send().body()).isEqualTo("public/a");
    assertThat(
            raw("GET", "/public/a")
                .key(gateway.admin().keyWith("storage.uploader", "tenant"))
                .send()
                .body())
        .isEqualTo("public/a");
    assertThat(s3.getBucketPolicyStatus(get -> get.bucket(bucket)).policyStatus().isPublic())
        .isTrue();
    assertRefused(
        "403 AccessDenied",
        raw("GET", "/private").key(null),
        raw("PUT", "/public/a").key(null).body("x"),
        raw("GET", "?prefix=public/").key(null),
        gateway.raw("GET", "/").key(null));
    assertRefused(
        "403 SignatureDoesNotMatch",
        raw("GET", "/public/a").key(new Key(gateway.adminKey().id(), "wrong")));
    assertRefused(
        "400 InvalidRequest", raw("GET", "/public/a?response-content-type=text%2Fhtml").key(null));
  }

  @Test
  void noSecretOrSignatureReachesTheLogOrAnError() {
    Key key = gateway.admin().keyWith("storage.object-editor", "bucket/" + bucket);
    List<RawRequest> requests =
        List.of(
            raw("PUT", "/k").key(key).body("x"),
            raw("GET", "/k").key(key).presigned(60),
            raw("GET", "/k").key(key).edit(head -> head.replace("/k ", "/other ")),
            raw("GET", "/k")
                .key(key)
                .presigned(60)
                .edit(head -> head.replace(" HTTP/1.1", " HTTP/1.1 extra")),
            raw("DELETE", "").key(key));
    requests.forEach(request -> Feature.customerKey().forEach(request::header));
    List<String> secrets =
        new ArrayList<>(
            List.of(
                key.secret(),
                gateway.adminKey().secret(),
                Feature.customerKey().get("x-amz-server-side-encryption-customer-key")));
    requests.forEach(request -> secrets.add(request.signature()));
    secrets.add(site.storeKey().secret());

    List<RawAnswer> answers = requests.stream().map(RawRequest::send).toList();

    Unchecked.await(
        "the last request in the log",
        () -> gateway.log().contains(answers.get(4).headers().get("x-amz-request-id")));
    assertThat(answers + gateway.log()).doesNotContain(secrets);
  }

  @Test
  void whatWouldSeemToWorkAndDoNothingIsRefused() {
    put("k", "x");
    assertRefused(
        "400 AccessControlListNotSupported",
        raw("PUT", "?acl").body("<AccessControlPolicy><AccessControlList/></AccessControlPolicy>"));
    assertRefused(
        "400 InvalidArgument", raw("GET", "/k").header("x-amz-server-side-encryption", "aws:kms"));
  }
}
