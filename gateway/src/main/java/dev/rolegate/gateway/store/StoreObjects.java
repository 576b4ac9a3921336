package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.StoreListings.Item;
import dev.rolegate.s3.condition.EntityTags;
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
  /** The gateway's probes may leave keys that start with this in a bucket, for a moment. */
  public static final String PROBE_PREFIX = ChecksumSupport.PROBE_PREFIX;

  /** A current version, as a listing shows it. */
  public record Listed(String key, long size, String etag, Instant modified) {
    /**
     * Some stores report whole seconds, so within one second an object is newer only if its content
     * differs.
     */
    public boolean isNewerThan(Listed other) {
      return isSurelyNewerThan(other) || (mayBeNewerThan(other) && !hasTheContentOf(other));
    }

    public boolean isSurelyNewerThan(Listed other) {
      return modified.getEpochSecond() > other.modified.getEpochSecond();
    }

    public boolean mayBeNewerThan(Listed other) {
      long seconds = modified.getEpochSecond() - other.modified.getEpochSecond();
      boolean surelyOlder = modified.getNano() != 0 && modified.isBefore(other.modified);
      return seconds >= 0 && !surelyOlder;
    }

    public boolean hasTheContentOf(Listed other) {
      return bareEtag().equals(other.bareEtag());
    }

    public String bareEtag() {
      return EntityTags.bare(etag);
    }

    /**
     * Whether its ETag is a hash of its content, so that an equal one means equal bytes. Old MinIO
     * gives zeros for a file that it did not write.
     */
    private boolean hasAHash() {
      return bareEtag().matches("(?!0{32})\\p{XDigit}{32}(-[0-9]+)?");
    }

    /**
     * Whether the listings alone prove equal bytes. Different ETags do not prove different bytes.
     */
    public boolean isSurelyEqualTo(Listed other) {
      return size == other.size && (size == 0 || (hasAHash() && hasTheContentOf(other)));
    }

    /** Whether the sizes or the MD5s differ. A multipart ETag proves nothing. */
    public boolean looksUnlike(Listed other) {
      boolean bothWhole = hasAHash() && other.hasAHash() && !(etag + other.etag).contains("-");
      return size != other.size || (size > 0 && bothWhole && !hasTheContentOf(other));
    }
  }

  /**
   * A page of up to 1,000 objects.
   *
   * @param next the marker for the next page; null at the end
   */
  public record Listing(List<Listed> objects, @Nullable String next) {}

  private static final int PAGE = 1000;

  private final SdkCalls calls;
  private final StoreListings listings;
  private final String bucket;

  StoreObjects(SdkCalls calls, String bucket) {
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
    return list(prefix, marker, PAGE);
  }

  /** The object as a listing shows it now. A key comes before all others that start with it. */
  public Optional<Listed> find(String key) {
    Listing listing = list(key, "", 1);
    while (listing.objects().isEmpty() && listing.next() != null) {
      listing = list(key, listing.next(), 1);
    }
    return listing.objects().stream().filter(object -> object.key().equals(key)).findFirst();
  }

  private Listing list(String prefix, String marker, int size) {
    StoreListings.Page page = listings.objects(prefix, new Item(marker, null), size);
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

  /**
   * Returns false if the upload was already gone. A 404 on a retry counts as aborted by the first
   * attempt.
   */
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
