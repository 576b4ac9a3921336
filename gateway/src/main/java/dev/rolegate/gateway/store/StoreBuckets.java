package dev.rolegate.gateway.store;

import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.model.Bucket;
import software.amazon.awssdk.services.s3.model.ListBucketsResponse;

/**
 * The gateway's own calls about buckets. Every method blocks, and fails with a {@link
 * StoreFailure}.
 */
public final class StoreBuckets implements AutoCloseable {
  private static final int PAGE = 1000;
  private static final int MAX_PAGES = 1000;
  private static final Set<String> WRONG_REGION =
      Set.of(
          "AuthorizationHeaderMalformed",
          "IllegalLocationConstraintException",
          "PermanentRedirect");

  /** Whether the store has a bucket of a given name. */
  public enum Presence {
    ABSENT,
    PRESENT,
    /** The key may not list it. Some stores say so whether or not it exists. */
    DENIED,
    OTHER_REGION
  }

  /**
   * A bucket as the store lists it.
   *
   * @param region null unless the store tells it
   */
  public record Listed(@Nullable Instant createdAt, @Nullable String region) {}

  private final SdkCalls calls;

  /** The timeout is the longest that the store may send nothing. */
  StoreBuckets(StoreEndpoint store, Duration timeout) {
    this.calls = new SdkCalls(store, timeout);
  }

  /**
   * Checks that the store answers and knows the key. The key need not be allowed to list buckets.
   */
  void check() {
    try {
      page(1, null);
    } catch (StoreFailure failure) {
      if (!failure.is(ErrorCode.ACCESS_DENIED)) {
        throw failure;
      }
    }
  }

  /** Every bucket of the key's account, by name. Amazon lists those of all regions. */
  public Map<String, Listed> all() {
    Map<String, Listed> all = new TreeMap<>();
    Set<String> tokens = new HashSet<>();
    for (String token = null; ; ) {
      ListBucketsResponse page = page(PAGE, token);
      for (Bucket bucket : page.buckets()) {
        all.putIfAbsent(bucket.name(), new Listed(bucket.creationDate(), bucket.bucketRegion()));
      }
      token = page.continuationToken();
      if (token == null || token.isEmpty()) {
        return all;
      }
      if (!tokens.add(token) || tokens.size() > MAX_PAGES) {
        throw StoreFailure.of(calls.store(), "gives a list of buckets that does not end", null);
      }
    }
  }

  /**
   * Uses a listing, because a HEAD response cannot distinguish another account's bucket from a
   * wrong key.
   */
  public Presence presenceOf(String name) {
    try {
      calls.call(
          s3 ->
              s3.listObjects(
                  request -> request.bucket(name).prefix(ChecksumSupport.PROBE_PREFIX).maxKeys(1)));
      return Presence.PRESENT;
    } catch (StoreFailure failure) {
      if (failure.is(ErrorCode.NO_SUCH_BUCKET)) {
        return Presence.ABSENT;
      } else if (failure.is(ErrorCode.ACCESS_DENIED)) {
        return Presence.DENIED;
      } else if (failure
          .stated()
          .map(S3Exception::code)
          .filter(WRONG_REGION::contains)
          .isPresent()) {
        return Presence.OTHER_REGION;
      }
      throw failure;
    }
  }

  /** False only if the store says that it has no such bucket. */
  public boolean mayHave(String name) {
    return presenceOf(name) != Presence.ABSENT;
  }

  /**
   * Whether a bucket that the key may not list certainly exists: either the store reports a random
   * name as absent, or ListBuckets includes this bucket.
   */
  public boolean provesToHave(String denied) {
    return !mayHave("rolegate-" + UUID.randomUUID()) || allIfAllowed().containsKey(denied);
  }

  /**
   * Creates the bucket in the store's region, which the SDK fills in. The caller has seen that it
   * is absent, so BucketAlreadyOwnedByYou on a retry means that the first attempt succeeded.
   */
  public void create(String name, boolean objectLock) {
    try {
      calls.call(
          s3 ->
              s3.createBucket(
                  request ->
                      request.bucket(name).objectLockEnabledForBucket(objectLock ? true : null)));
    } catch (StoreFailure failure) {
      if (!failure.is(ErrorCode.BUCKET_ALREADY_OWNED_BY_YOU) || failure.changedNothing()) {
        throw failure;
      }
    }
  }

  /** Enabled or Suspended. Empty if it was never enabled, or the store cannot or will not say. */
  Optional<String> versioningOf(String name) {
    try {
      return Optional.ofNullable(
          calls
              .call(s3 -> s3.getBucketVersioning(request -> request.bucket(name)))
              .statusAsString());
    } catch (StoreFailure unknown) {
      return Optional.empty();
    }
  }

  /** Whether the bucket exists and has an object, a version or a delete marker. */
  public boolean hasContents(String name) {
    try {
      return !contentsOf(name).isEmpty();
    } catch (StoreFailure failure) {
      if (failure.is(ErrorCode.NO_SUCH_BUCKET)) {
        return false;
      }
      throw failure;
    }
  }

  /**
   * Deletes an empty bucket. One that is already gone counts as deleted. SeaweedFS also deletes a
   * non-empty bucket, so each attempt checks first.
   */
  public void delete(String name) {
    try {
      calls.call(
          s3 -> {
            if (hasContents(name)) {
              throw StoreFailure.notEmpty(calls.store(), name);
            }
            return s3.deleteBucket(request -> request.bucket(name));
          });
    } catch (StoreFailure failure) {
      if (!failure.is(ErrorCode.NO_SUCH_BUCKET)) {
        throw failure;
      }
    }
  }

  /**
   * Each bucket's creation date, if the store reports it. Amazon may update that date when a
   * bucket's settings change.
   */
  public Map<String, Instant> creationDates() {
    Map<String, Instant> dates = new TreeMap<>();
    if (!calls.store().embedded()) {
      allIfAllowed()
          .forEach(
              (name, listed) -> {
                if (listed.createdAt() != null) {
                  dates.put(name, listed.createdAt());
                }
              });
    }
    return dates;
  }

  /**
   * Whether the bucket's contents prove that it existed at {@code time}, despite its later stated
   * creation date. Some stores truncate an object's time to whole seconds.
   */
  public boolean provesAge(String name, Instant statedDate, Instant time) {
    Instant beforeItsDate = statedDate.minusSeconds(1);
    try {
      return contentsOf(name)
          .hasAnythingBefore(time.isBefore(beforeItsDate) ? time : beforeItsDate);
    } catch (StoreFailure failure) {
      if (failure.isRefusal()) {
        return false;
      }
      throw failure;
    }
  }

  SdkCalls calls() {
    return calls;
  }

  public StoreObjects objectsIn(String name) {
    return new StoreObjects(calls, name);
  }

  public StoreContents contentsOf(String name) {
    return new StoreContents(new StoreListings(calls, name));
  }

  private Map<String, Listed> allIfAllowed() {
    try {
      return all();
    } catch (StoreFailure failure) {
      if (failure.is(ErrorCode.ACCESS_DENIED)) {
        return Map.of();
      }
      throw failure;
    }
  }

  /** Amazon needs the page size above 10,000 buckets, and an older store may refuse it. */
  private ListBucketsResponse page(int size, @Nullable String token) {
    try {
      return calls.call(
          s3 -> s3.listBuckets(request -> request.maxBuckets(size).continuationToken(token)));
    } catch (StoreFailure failure) {
      if (!failure.hasStatus(400, 501)) {
        throw failure;
      }
      return calls.call(s3 -> s3.listBuckets(request -> request.continuationToken(token)));
    }
  }

  @Override
  public void close() {
    calls.close();
  }
}
