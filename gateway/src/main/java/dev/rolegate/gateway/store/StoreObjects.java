package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.StoreListings.Item;
import dev.rolegate.s3.signature.Digests;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.S3Client;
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

  private static final int PAGE = 1000;

  private final StoreCalls calls;
  private final StoreListings listings;
  private final String bucket;

  StoreObjects(StoreCalls calls, String bucket) {
    this.calls = calls;
    this.listings = new StoreListings(calls, bucket);
    this.bucket = bucket;
  }

  public void put(String key, String contentType, byte[] content) {
    String md5 = Base64.getEncoder().encodeToString(Digests.named("MD5").digest(content));
    calls.call(
        s3 ->
            s3.putObject(
                put -> put.bucket(bucket).key(key).contentType(contentType).contentMD5(md5),
                RequestBody.fromBytes(content)));
  }

  /** The keys under the prefix that follow the marker. */
  public Listing list(String prefix, String marker) {
    StoreListings.Page page = listings.objects(prefix, new Item(marker, null), PAGE);
    return new Listing(
        page.entries().stream()
            .map(
                entry ->
                    new Listed(
                        entry.item().key(),
                        entry.size(),
                        entry.etag(),
                        requireNonNullElse(entry.written(), Instant.EPOCH)))
            .toList(),
        page.next() == null ? null : page.next().key());
  }

  /** The ids of the key's open uploads that have no part yet. */
  public List<String> emptyUploadsOf(String key) {
    return StoreListings.pages(after -> listings.uploads(key, after, PAGE))
        .flatMap(page -> page.items().stream())
        .filter(upload -> upload.key().equals(key))
        .map(upload -> requireNonNullElse(upload.id(), ""))
        .filter(
            id ->
                unlessGone(
                        s3 ->
                            s3.listParts(
                                list -> list.bucket(bucket).key(key).uploadId(id).maxParts(1)))
                    .filter(page -> page.parts().isEmpty())
                    .isPresent())
        .toList();
  }

  /** False if it was gone. One that only a second attempt finds gone went with the first. */
  public boolean abort(String key, String uploadId) {
    try {
      calls.call(
          s3 -> s3.abortMultipartUpload(abort -> abort.bucket(bucket).key(key).uploadId(uploadId)));
      return true;
    } catch (StoreFailure failure) {
      if (!failure.hasStatus(404)) {
        throw failure;
      }
      return !failure.changedNothing();
    }
  }

  /**
   * Gives the object the tags of an {@code x-amz-tagging} header, unless it has some or is gone.
   */
  public void tagIfUntagged(String key, String tagging) {
    List<Tag> tags =
        dev.rolegate.s3.http.Query.parse(tagging).entrySet().stream()
            .map(tag -> Tag.builder().key(tag.getKey()).value(tag.getValue()).build())
            .toList();
    if (unlessGone(s3 -> s3.getObjectTagging(get -> get.bucket(bucket).key(key)))
        .filter(current -> current.tagSet().isEmpty())
        .isPresent()) {
      unlessGone(
          s3 ->
              s3.putObjectTagging(
                  put -> put.bucket(bucket).key(key).tagging(set -> set.tagSet(tags))));
    }
  }

  private <T> Optional<T> unlessGone(Function<S3Client, T> call) {
    try {
      return Optional.of(calls.call(call));
    } catch (StoreFailure failure) {
      if (!failure.hasStatus(404)) {
        throw failure;
      }
      return Optional.empty();
    }
  }
}
