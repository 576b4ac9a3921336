package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.s3.signature.Digests;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.EncodingType;
import software.amazon.awssdk.services.s3.model.ListObjectsResponse;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.Tag;

/**
 * The gateway's own small calls about one bucket's objects. Every method blocks, and fails with a
 * {@link StoreFailure}.
 */
public final class StoreObjects {
  /** A current version, as a listing shows it. */
  public record Listed(String key, long size, String etag, Instant modified) {
    /** Some stores give whole seconds, so within one second it is the content that must differ. */
    public boolean isNewerThan(Listed other) {
      long seconds = modified.getEpochSecond() - other.modified.getEpochSecond();
      boolean surelyOlder = modified.getNano() != 0 && modified.isBefore(other.modified);
      return seconds > 0 || (seconds == 0 && !surelyOlder && !hasTheContentOf(other));
    }

    public boolean hasTheContentOf(Listed other) {
      return etag.replace("\"", "").equals(other.etag.replace("\"", ""));
    }
  }

  /**
   * Up to a thousand of them.
   *
   * @param next the marker to go on from; null at the end
   */
  public record Listing(List<Listed> objects, @Nullable String next) {}

  private final StoreBuckets store;
  private final S3Client s3;
  private final String bucket;

  StoreObjects(StoreBuckets store, S3Client s3, String bucket) {
    this.store = store;
    this.s3 = s3;
    this.bucket = bucket;
  }

  public void put(String key, String contentType, byte[] content) {
    String md5 = Base64.getEncoder().encodeToString(Digests.named("MD5").digest(content));
    store.call(
        () ->
            s3.putObject(
                put -> put.bucket(bucket).key(key).contentType(contentType).contentMD5(md5),
                RequestBody.fromBytes(content)));
  }

  /** The keys under the prefix that follow the marker. */
  public Listing list(String prefix, String marker) {
    ListObjectsResponse page =
        store.call(
            () ->
                s3.listObjects(
                    list ->
                        list.bucket(bucket)
                            .prefix(prefix.isEmpty() ? null : prefix)
                            .marker(marker.isEmpty() ? null : marker)
                            .maxKeys(1000)
                            .encodingType(EncodingType.URL)));
    List<Listed> objects =
        page.contents().stream()
            .map(
                object ->
                    new Listed(
                        object.key(),
                        requireNonNullElse(object.size(), 0L),
                        requireNonNullElse(object.eTag(), ""),
                        requireNonNullElse(object.lastModified(), Instant.EPOCH)))
            .toList();
    if (!Boolean.TRUE.equals(page.isTruncated())) {
      return new Listing(objects, null);
    }
    String next = objects.isEmpty() ? page.nextMarker() : objects.get(objects.size() - 1).key();
    if (next == null || next.equals(marker)) {
      throw new StoreFailure("the listing of " + bucket + " does not move on", null);
    }
    return new Listing(objects, next);
  }

  /** The ids of the key's open uploads that have no part yet. */
  public List<String> emptyUploadsOf(String key) {
    return store.call(
        () ->
            s3.listMultipartUploads(list -> list.bucket(bucket).prefix(key)).uploads().stream()
                .filter(upload -> upload.key().equals(key))
                .map(MultipartUpload::uploadId)
                .filter(
                    id ->
                        s3.listParts(list -> list.bucket(bucket).key(key).uploadId(id))
                            .parts()
                            .isEmpty())
                .toList());
  }

  /** False if it was gone. */
  public boolean abort(String key, String uploadId) {
    return unlessGone(
        () -> s3.abortMultipartUpload(abort -> abort.bucket(bucket).key(key).uploadId(uploadId)));
  }

  /**
   * Gives the object the tags of an {@code x-amz-tagging} header, unless it has some or is gone.
   */
  public void tagIfUntagged(String key, String tagging) {
    List<Tag> tags =
        dev.rolegate.s3.http.Query.parse(tagging).entrySet().stream()
            .map(tag -> Tag.builder().key(tag.getKey()).value(tag.getValue()).build())
            .toList();
    unlessGone(
        () -> {
          if (s3.getObjectTagging(get -> get.bucket(bucket).key(key)).tagSet().isEmpty()) {
            s3.putObjectTagging(
                put -> put.bucket(bucket).key(key).tagging(set -> set.tagSet(tags)));
          }
        });
  }

  private boolean unlessGone(Runnable calls) {
    try {
      return store.call(
          () -> {
            calls.run();
            return true;
          });
    } catch (StoreFailure failure) {
      if (failure.stated().filter(error -> error.status() == 404).isEmpty()) {
        throw failure;
      }
      return false;
    }
  }
}
