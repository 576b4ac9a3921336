package dev.rolegate.it.roles;

import dev.rolegate.it.stores.Feature;
import dev.rolegate.it.stores.Site;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.AbortMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CompleteMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.CopyObjectRequest;
import software.amazon.awssdk.services.s3.model.CreateBucketRequest;
import software.amazon.awssdk.services.s3.model.CreateMultipartUploadRequest;
import software.amazon.awssdk.services.s3.model.DeleteBucketCorsRequest;
import software.amazon.awssdk.services.s3.model.DeleteBucketEncryptionRequest;
import software.amazon.awssdk.services.s3.model.DeleteBucketLifecycleRequest;
import software.amazon.awssdk.services.s3.model.DeleteBucketRequest;
import software.amazon.awssdk.services.s3.model.DeleteBucketTaggingRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectTaggingRequest;
import software.amazon.awssdk.services.s3.model.DeleteObjectsRequest;
import software.amazon.awssdk.services.s3.model.GetBucketAclRequest;
import software.amazon.awssdk.services.s3.model.GetBucketCorsRequest;
import software.amazon.awssdk.services.s3.model.GetBucketEncryptionRequest;
import software.amazon.awssdk.services.s3.model.GetBucketLifecycleConfigurationRequest;
import software.amazon.awssdk.services.s3.model.GetBucketLocationRequest;
import software.amazon.awssdk.services.s3.model.GetBucketOwnershipControlsRequest;
import software.amazon.awssdk.services.s3.model.GetBucketPolicyStatusRequest;
import software.amazon.awssdk.services.s3.model.GetBucketRequestPaymentRequest;
import software.amazon.awssdk.services.s3.model.GetBucketTaggingRequest;
import software.amazon.awssdk.services.s3.model.GetBucketVersioningRequest;
import software.amazon.awssdk.services.s3.model.GetObjectAclRequest;
import software.amazon.awssdk.services.s3.model.GetObjectAttributesRequest;
import software.amazon.awssdk.services.s3.model.GetObjectLegalHoldRequest;
import software.amazon.awssdk.services.s3.model.GetObjectLockConfigurationRequest;
import software.amazon.awssdk.services.s3.model.GetObjectRequest;
import software.amazon.awssdk.services.s3.model.GetObjectRetentionRequest;
import software.amazon.awssdk.services.s3.model.GetObjectTaggingRequest;
import software.amazon.awssdk.services.s3.model.HeadBucketRequest;
import software.amazon.awssdk.services.s3.model.HeadObjectRequest;
import software.amazon.awssdk.services.s3.model.ListBucketsRequest;
import software.amazon.awssdk.services.s3.model.ListMultipartUploadsRequest;
import software.amazon.awssdk.services.s3.model.ListObjectVersionsRequest;
import software.amazon.awssdk.services.s3.model.ListObjectsRequest;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Request;
import software.amazon.awssdk.services.s3.model.ListPartsRequest;
import software.amazon.awssdk.services.s3.model.ObjectAttributes;
import software.amazon.awssdk.services.s3.model.PutBucketAclRequest;
import software.amazon.awssdk.services.s3.model.PutBucketCorsRequest;
import software.amazon.awssdk.services.s3.model.PutBucketEncryptionRequest;
import software.amazon.awssdk.services.s3.model.PutBucketLifecycleConfigurationRequest;
import software.amazon.awssdk.services.s3.model.PutBucketOwnershipControlsRequest;
import software.amazon.awssdk.services.s3.model.PutBucketRequestPaymentRequest;
import software.amazon.awssdk.services.s3.model.PutBucketTaggingRequest;
import software.amazon.awssdk.services.s3.model.PutBucketVersioningRequest;
import software.amazon.awssdk.services.s3.model.PutObjectAclRequest;
import software.amazon.awssdk.services.s3.model.PutObjectLegalHoldRequest;
import software.amazon.awssdk.services.s3.model.PutObjectLockConfigurationRequest;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;
import software.amazon.awssdk.services.s3.model.PutObjectRetentionRequest;
import software.amazon.awssdk.services.s3.model.PutObjectTaggingRequest;
import software.amazon.awssdk.services.s3.model.RestoreObjectRequest;
import software.amazon.awssdk.services.s3.model.S3Request;
import software.amazon.awssdk.services.s3.model.UploadPartCopyRequest;
import software.amazon.awssdk.services.s3.model.UploadPartRequest;
import software.amazon.awssdk.services.s3.model.UploadPartResponse;

/**
 * A valid request for every supported operation, with the objects and uploads that it needs in
 * place.
 */
final class Calls {
  static final String CONTENT = "content";

  /** One call, and the feature that a store needs to carry it out, if any. */
  record Call(S3Request request, Feature feature) {
    String name() {
      return request.getClass().getSimpleName().replaceFirst("Request$", "");
    }
  }

  private final S3Client admin;
  private final String b;
  private final List<Call> calls = new ArrayList<>();

  /**
   * Prepares the calls. Each can succeed whichever of the others are refused.
   *
   * @param empty a bucket that may be deleted
   * @param unused a name that may become a bucket
   */
  Calls(Site site, String bucket, String empty, String unused) {
    admin = site.admin();
    b = bucket;
    objects(site);
    multipart();
    add(ListBucketsRequest.builder());
    add(ListObjectsRequest.builder().bucket(b));
    add(ListObjectsV2Request.builder().bucket(b));
    add(ListObjectVersionsRequest.builder().bucket(b), Feature.VERSIONS);
    add(HeadBucketRequest.builder().bucket(b));
    add(GetBucketLocationRequest.builder().bucket(b));
    add(CreateBucketRequest.builder().bucket(unused));
    add(DeleteBucketRequest.builder().bucket(empty));
    settings(site);
  }

  List<Call> all() {
    return calls;
  }

  private void objects(Site site) {
    List.of("read", "delete", "batch")
        .forEach(
            key -> admin.putObject(put -> put.bucket(b).key(key), RequestBody.fromString(CONTENT)));
    PutObjectRetentionRequest.Builder retention =
        PutObjectRetentionRequest.builder()
            .bucket(b)
            .key("read")
            .retention(
                keep ->
                    keep.mode("GOVERNANCE")
                        .retainUntilDate(
                            Instant.now().plusSeconds(3600).truncatedTo(ChronoUnit.SECONDS)));
    PutObjectLegalHoldRequest.Builder hold =
        PutObjectLegalHoldRequest.builder()
            .bucket(b)
            .key("read")
            .legalHold(legal -> legal.status("OFF"));
    if (site.has(Feature.OBJECT_LOCK)) {
      admin.putObjectRetention(retention.build());
      admin.putObjectLegalHold(hold.build());
    }
    add(GetObjectRequest.builder().bucket(b).key("read"));
    add(HeadObjectRequest.builder().bucket(b).key("read"));
    add(
        GetObjectAttributesRequest.builder()
            .bucket(b)
            .key("read")
            .objectAttributes(ObjectAttributes.OBJECT_SIZE),
        Feature.ATTRIBUTES);
    add(GetObjectRetentionRequest.builder().bucket(b).key("read"), Feature.OBJECT_LOCK);
    add(GetObjectLegalHoldRequest.builder().bucket(b).key("read"), Feature.OBJECT_LOCK);
    add(GetObjectAclRequest.builder().bucket(b).key("read"));
    add(PutObjectRequest.builder().bucket(b).key("put"));
    add(
        CopyObjectRequest.builder()
            .sourceBucket(b)
            .sourceKey("read")
            .destinationBucket(b)
            .destinationKey("copy"));
    add(
        PutObjectTaggingRequest.builder()
            .bucket(b)
            .key("read")
            .tagging(tags -> tags.tagSet(tag -> tag.key("a").value("b"))),
        Feature.TAGS);
    add(GetObjectTaggingRequest.builder().bucket(b).key("read"), Feature.TAGS);
    add(DeleteObjectTaggingRequest.builder().bucket(b).key("read"), Feature.TAGS);
    add(retention, Feature.OBJECT_LOCK);
    add(hold, Feature.OBJECT_LOCK);
    add(PutObjectAclRequest.builder().bucket(b).key("read").acl("private"));
    add(DeleteObjectRequest.builder().bucket(b).key("delete"));
    add(
        DeleteObjectsRequest.builder()
            .bucket(b)
            .delete(delete -> delete.objects(object -> object.key("batch"))));
    add(
        RestoreObjectRequest.builder()
            .bucket(b)
            .key("read")
            .restoreRequest(restore -> restore.days(1)),
        Feature.ARCHIVES);
  }

  private void multipart() {
    Function<String, String> open =
        key -> admin.createMultipartUpload(create -> create.bucket(b).key(key)).uploadId();
    String parts = open.apply("parts");
    String done = open.apply("done");
    UploadPartResponse part =
        admin.uploadPart(
            upload -> upload.bucket(b).key("done").uploadId(done).partNumber(1),
            RequestBody.fromString(CONTENT));
    add(CreateMultipartUploadRequest.builder().bucket(b).key("new"));
    add(UploadPartRequest.builder().bucket(b).key("parts").uploadId(parts).partNumber(1));
    add(
        UploadPartCopyRequest.builder()
            .sourceBucket(b)
            .sourceKey("read")
            .destinationBucket(b)
            .destinationKey("parts")
            .uploadId(parts)
            .partNumber(2));
    add(ListPartsRequest.builder().bucket(b).key("parts").uploadId(parts));
    add(ListMultipartUploadsRequest.builder().bucket(b));
    add(
        CompleteMultipartUploadRequest.builder()
            .bucket(b)
            .key("done")
            .uploadId(done)
            .multipartUpload(list -> list.parts(each -> each.partNumber(1).eTag(part.eTag()))));
    add(AbortMultipartUploadRequest.builder().bucket(b).key("abort").uploadId(open.apply("abort")));
  }

  private void settings(Site site) {
    PutBucketTaggingRequest.Builder tagging =
        PutBucketTaggingRequest.builder()
            .bucket(b)
            .tagging(tags -> tags.tagSet(tag -> tag.key("by").value("admin")));
    PutBucketLifecycleConfigurationRequest.Builder lifecycle =
        PutBucketLifecycleConfigurationRequest.builder()
            .bucket(b)
            .lifecycleConfiguration(config -> config.rules(Feature.expiryRule()));
    PutBucketEncryptionRequest.Builder encryption =
        PutBucketEncryptionRequest.builder()
            .bucket(b)
            .serverSideEncryptionConfiguration(Feature.encryption());
    if (site.has(Feature.TAGS)) {
      admin.putBucketTagging(tagging.build());
    }
    if (site.has(Feature.LIFECYCLE)) {
      admin.putBucketLifecycleConfiguration(lifecycle.build());
    }
    add(GetBucketVersioningRequest.builder().bucket(b), Feature.VERSIONS);
    add(GetBucketLifecycleConfigurationRequest.builder().bucket(b), Feature.LIFECYCLE);
    add(GetBucketTaggingRequest.builder().bucket(b), Feature.TAGS);
    add(GetObjectLockConfigurationRequest.builder().bucket(b), Feature.OBJECT_LOCK);
    PutBucketCorsRequest.Builder cors =
        PutBucketCorsRequest.builder()
            .bucket(b)
            .corsConfiguration(
                config -> config.corsRules(rule -> rule.allowedOrigins("*").allowedMethods("GET")));
    admin.putBucketCors(cors.build());
    add(GetBucketCorsRequest.builder().bucket(b));
    add(cors);
    add(DeleteBucketCorsRequest.builder().bucket(b));
    add(GetBucketAclRequest.builder().bucket(b));
    add(GetBucketOwnershipControlsRequest.builder().bucket(b));
    add(GetBucketRequestPaymentRequest.builder().bucket(b));
    add(GetBucketPolicyStatusRequest.builder().bucket(b));
    add(PutBucketAclRequest.builder().bucket(b).acl("private"));
    add(
        PutBucketOwnershipControlsRequest.builder()
            .bucket(b)
            .ownershipControls(
                controls -> controls.rules(rule -> rule.objectOwnership("BucketOwnerEnforced"))));
    add(
        PutBucketRequestPaymentRequest.builder()
            .bucket(b)
            .requestPaymentConfiguration(config -> config.payer("BucketOwner")));
    add(
        PutBucketVersioningRequest.builder()
            .bucket(b)
            .versioningConfiguration(config -> config.status("Enabled")),
        Feature.VERSIONS);
    add(tagging.tagging(tags -> tags.tagSet(tag -> tag.key("by").value("caller"))), Feature.TAGS);
    add(DeleteBucketTaggingRequest.builder().bucket(b), Feature.TAGS);
    add(lifecycle, Feature.LIFECYCLE);
    add(DeleteBucketLifecycleRequest.builder().bucket(b), Feature.LIFECYCLE);
    add(encryption, Feature.BUCKET_ENCRYPTION);
    add(GetBucketEncryptionRequest.builder().bucket(b), Feature.BUCKET_ENCRYPTION);
    add(DeleteBucketEncryptionRequest.builder().bucket(b), Feature.BUCKET_ENCRYPTION);
    add(
        PutObjectLockConfigurationRequest.builder()
            .bucket(b)
            .objectLockConfiguration(
                config ->
                    config
                        .objectLockEnabled("Enabled")
                        .rule(
                            rule ->
                                rule.defaultRetention(keep -> keep.mode("GOVERNANCE").days(1)))),
        Feature.OBJECT_LOCK);
  }

  private void add(S3Request.Builder request) {
    add(request, null);
  }

  private void add(S3Request.Builder request, Feature feature) {
    calls.add(new Call((S3Request) request.build(), feature));
  }
}
