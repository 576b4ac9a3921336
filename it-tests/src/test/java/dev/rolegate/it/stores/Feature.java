package dev.rolegate.it.stores;

import static org.assertj.core.api.Assertions.catchThrowable;

import dev.rolegate.it.support.Scratch;
import dev.rolegate.it.support.Unchecked;
import java.security.MessageDigest;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.BucketVersioningStatus;
import software.amazon.awssdk.services.s3.model.LifecycleRule;
import software.amazon.awssdk.services.s3.model.ObjectAttributes;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;
import software.amazon.awssdk.services.s3.model.ServerSideEncryptionConfiguration;

/** What not every store can do. Each is found out by trying it straight against the store. */
public enum Feature {
  VERSIONS(
      (s3, bucket) -> {
        s3.putBucketVersioning(
            put -> put.bucket(bucket).versioningConfiguration(config -> config.status("Enabled")));
        return s3.getBucketVersioning(get -> get.bucket(bucket)).status()
            == BucketVersioningStatus.ENABLED;
      }),
  TAGS(
      (s3, bucket) -> {
        s3.putObjectTagging(
            put ->
                put.bucket(bucket)
                    .key("k")
                    .tagging(tags -> tags.tagSet(tag -> tag.key("a").value("b"))));
        return s3.getObjectTagging(get -> get.bucket(bucket).key("k")).tagSet().size() == 1;
      }),
  OBJECT_LOCK(
      (s3, bucket) -> {
        s3.createBucket(create -> create.bucket(bucket + "-lock").objectLockEnabledForBucket(true));
        return s3.getObjectLockConfiguration(get -> get.bucket(bucket + "-lock"))
                .objectLockConfiguration()
                .objectLockEnabled()
            != null;
      }),
  LIFECYCLE(
      (s3, bucket) -> {
        s3.putBucketLifecycleConfiguration(
            put ->
                put.bucket(bucket)
                    .lifecycleConfiguration(config -> config.rules(Feature.expiryRule())));
        return s3.getBucketLifecycleConfiguration(get -> get.bucket(bucket)).rules().size() == 1;
      }),
  BUCKET_ENCRYPTION(
      (s3, bucket) -> {
        s3.putBucketEncryption(
            put -> put.bucket(bucket).serverSideEncryptionConfiguration(Feature.encryption()));
        return s3.getBucketEncryption(get -> get.bucket(bucket))
                .serverSideEncryptionConfiguration()
                .rules()
                .size()
            == 1;
      }),
  ATTRIBUTES(
      (s3, bucket) ->
          s3.getObjectAttributes(
                      get ->
                          get.bucket(bucket)
                              .key("k")
                              .objectAttributes(ObjectAttributes.OBJECT_SIZE))
                  .objectSize()
              != null),
  CUSTOMER_KEYS(
      (s3, bucket) ->
          s3.putObject(
                      put ->
                          put.bucket(bucket)
                              .key("c")
                              .overrideConfiguration(
                                  config -> Feature.customerKey().forEach(config::putHeader)),
                      RequestBody.fromString("c"))
                  .sseCustomerKeyMD5()
              != null),
  /** Restoring takes an archived object, which no store here can be made to have. */
  ARCHIVES(
      (s3, bucket) ->
          s3.restoreObject(
                      restore ->
                          restore
                              .bucket(bucket)
                              .key("k")
                              .restoreRequest(request -> request.days(1)))
                  .sdkHttpResponse()
                  .statusCode()
              == 202),
  PART_READS(
      (s3, bucket) -> {
        String id = s3.createMultipartUpload(create -> create.bucket(bucket).key("m")).uploadId();
        String etag =
            s3.uploadPart(
                    part -> part.bucket(bucket).key("m").uploadId(id).partNumber(1),
                    RequestBody.fromString("m"))
                .eTag();
        s3.completeMultipartUpload(
            done ->
                done.bucket(bucket)
                    .key("m")
                    .uploadId(id)
                    .multipartUpload(parts -> parts.parts(part -> part.partNumber(1).eTag(etag))));
        return s3.headObject(head -> head.bucket(bucket).key("m").partNumber(1)).partsCount()
            != null;
      }),
  CONDITIONAL_WRITES(
      (s3, bucket) ->
          catchThrowable(
                      () ->
                          s3.putObject(
                              put -> put.bucket(bucket).key("k").ifNoneMatch("*"),
                              RequestBody.empty()))
                  instanceof S3Exception error
              && error.statusCode() == 412),
  UPLOAD_LISTINGS(
      (s3, bucket) -> {
        s3.createMultipartUpload(create -> create.bucket(bucket).key("u"));
        return s3.listMultipartUploads(list -> list.bucket(bucket)).uploads().size() == 1;
      }),
  ENCODED_LISTINGS(
      (s3, bucket) ->
          s3.listObjectsV2(list -> list.bucket(bucket).encodingType("url")).encodingType() != null),
  CONTROL_CHARACTERS(
      (s3, bucket) ->
          s3.putObject(
                      put -> put.bucket(bucket).key("line\nfeed\u0001"),
                      RequestBody.fromString("x"))
                  .eTag()
              != null),
  EMPTY_SEGMENTS(
      (s3, bucket) -> {
        List.of("a//b", "/a")
            .forEach(
                key ->
                    s3.putObject(put -> put.bucket(bucket).key(key), RequestBody.fromString("x")));
        return s3.listObjects(list -> list.bucket(bucket)).contents().stream()
            .map(S3Object::key)
            .toList()
            .containsAll(List.of("a//b", "/a"));
      });

  @SuppressWarnings("ImmutableEnumChecker") // The lambdas hold no state.
  private final BiPredicate<S3Client, String> trial;

  Feature(BiPredicate<S3Client, String> trial) {
    this.trial = trial;
  }

  boolean worksOn(S3Client store) {
    String bucket = Scratch.name();
    store.createBucket(create -> create.bucket(bucket));
    store.putObject(put -> put.bucket(bucket).key("k"), RequestBody.fromString("<Other/>"));
    try {
      return trial.test(store, bucket);
    } catch (SdkException e) {
      return false;
    }
  }

  public static LifecycleRule expiryRule() {
    return LifecycleRule.builder()
        .id("old")
        .status("Enabled")
        .filter(filter -> filter.prefix("old/"))
        .expiration(expiry -> expiry.days(30))
        .build();
  }

  public static ServerSideEncryptionConfiguration encryption() {
    return ServerSideEncryptionConfiguration.builder()
        .rules(rule -> rule.applyServerSideEncryptionByDefault(by -> by.sseAlgorithm("AES256")))
        .build();
  }

  /** The three SSE-C headers. */
  public static Map<String, String> customerKey() {
    byte[] key = Scratch.bytes(32);
    String prefix = "x-amz-server-side-encryption-customer-";
    Base64.Encoder base64 = Base64.getEncoder();
    return Map.of(
        prefix + "algorithm",
        "AES256",
        prefix + "key",
        base64.encodeToString(key),
        prefix + "key-md5",
        base64.encodeToString(Unchecked.get(() -> MessageDigest.getInstance("MD5")).digest(key)));
  }
}
