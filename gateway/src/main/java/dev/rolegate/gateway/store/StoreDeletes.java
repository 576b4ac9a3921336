package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.StoreListings.Item;
import dev.rolegate.s3.answer.StoreErrors;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.operation.ObjectKeys;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Error;

/**
 * Removes listed items from one bucket, and remembers those that the store refuses to delete. Not
 * thread-safe. Every method blocks, and runs its guard before each call.
 */
final class StoreDeletes {
  /**
   * The keys that are safe in XML. It cannot carry control characters, and some parsers trim
   * spaces.
   */
  private static final Pattern FITS_XML =
      Pattern.compile("(?! )[^\\x00-\\x1f\\ufdd0\\ufffe\\uffff]*(?<! )");

  private static final String UNSAFE_KEY = "UnsafeKey";

  private final SdkCalls calls;
  private final String bucket;
  private @Nullable Boolean takesDotsLiterally;
  private @Nullable Item lastKept;
  private String lastCode = "";
  private long kept;

  StoreDeletes(SdkCalls calls, String bucket) {
    this.calls = calls;
    this.bucket = bucket;
  }

  /**
   * Returns how many uploads were aborted. One whose key is unsafe in a path is skipped, and
   * disappears with its bucket.
   */
  int abort(List<Item> uploads, Runnable guard) {
    int aborted = 0;
    for (Item upload : uploads) {
      guard.run();
      if (fitsPath(upload.key())
          && new StoreObjects(calls, bucket)
              .abort(upload.key(), requireNonNullElse(upload.id(), ""))) {
        aborted++;
      }
    }
    return aborted;
  }

  /**
   * Returns how many items were deleted. A purge may bypass governance retention, but some stores
   * do not know that header, so it is sent only for versions that were refused without it.
   */
  int delete(List<Item> items, Runnable guard) {
    Map<Item, String> refused = tryDeleting(items, null, guard);
    List<Item> versions =
        items.stream().filter(item -> item.id() != null && refused.containsKey(item)).toList();
    refused.keySet().removeAll(versions);
    refused.putAll(tryDeleting(versions, true, guard));
    for (Item item : items) {
      String code = refused.get(item);
      if (code != null) {
        kept++;
        lastKept = item;
        lastCode = code;
      }
    }
    return items.size() - refused.size();
  }

  Optional<Item> lastKept() {
    return Optional.ofNullable(lastKept);
  }

  void requireNoneKept() {
    if (kept > 0) {
      S3Exception stated = StoreErrors.read(403, "<Code>" + lastCode + "</Code>");
      throw StoreFailure.of(
          calls.store(),
          "will not delete "
              + kept
              + (kept == 1 ? " object or version" : " objects or versions")
              + (lastCode.equals(UNSAFE_KEY)
                  ? ", since it may resolve a key's . or .. to another path"
                  : " (" + stated.code() + "), as under a legal hold or a retention"),
          stated);
    }
  }

  /** Returns the store's error code for each item that was not deleted. */
  private Map<Item, String> tryDeleting(
      List<Item> items, @Nullable Boolean bypass, Runnable guard) {
    Map<Item, String> refused = new HashMap<>();
    List<Item> batch =
        items.stream().filter(item -> FITS_XML.matcher(item.key()).matches()).toList();
    boolean batched = !batch.isEmpty() && deleteBatch(batch, bypass, guard, refused);
    for (Item item : items) {
      if (!batched || !FITS_XML.matcher(item.key()).matches()) {
        deleteOne(item, bypass, guard).ifPresent(code -> refused.put(item, code));
      }
    }
    return refused;
  }

  /** False if the store rejects the batch request itself. */
  private boolean deleteBatch(
      List<Item> batch, @Nullable Boolean bypass, Runnable guard, Map<Item, String> refused) {
    List<ObjectIdentifier> objects =
        batch.stream()
            .map(item -> ObjectIdentifier.builder().key(item.key()).versionId(item.id()).build())
            .toList();
    List<S3Error> errors;
    try {
      errors =
          call(
                  guard,
                  s3 ->
                      s3.deleteObjects(
                          request ->
                              request
                                  .bucket(bucket)
                                  .bypassGovernanceRetention(bypass)
                                  .delete(delete -> delete.quiet(true).objects(objects))))
              .errors();
    } catch (StoreFailure failure) {
      if (failure.isRejection() && !failure.hasStatus(404, 409, 429)) {
        return false;
      }
      throw failure;
    }
    for (S3Error error : errors) {
      String code = requireNonNullElse(error.code(), "");
      String version = requireNonNullElse(error.versionId(), "");
      batch.stream()
          .filter(item -> item.key().equals(error.key()) && !code.startsWith("NoSuch"))
          .filter(item -> version.isEmpty() || item.id() == null || version.equals(item.id()))
          .forEach(item -> refused.put(item, code));
    }
    return true;
  }

  private Optional<String> deleteOne(Item item, @Nullable Boolean bypass, Runnable guard) {
    if (!fitsPath(item.key())) {
      return Optional.of(UNSAFE_KEY);
    }
    try {
      call(
          guard,
          s3 ->
              s3.deleteObject(
                  delete ->
                      delete
                          .bucket(bucket)
                          .key(item.key())
                          .versionId(item.id())
                          .bypassGovernanceRetention(bypass)));
      return Optional.empty();
    } catch (StoreFailure failure) {
      if (failure.hasStatus(400, 403, 404, 405, 409, 501)) {
        return failure.stated().filter(error -> error.status() != 404).map(S3Exception::code);
      }
      throw failure;
    }
  }

  /** A key that was written straight to the store can have dot segments, or be empty. */
  private boolean fitsPath(String key) {
    try {
      return !ObjectKeys.checked(key).isEmpty();
    } catch (S3Exception unusual) {
      if (takesDotsLiterally == null) {
        takesDotsLiterally = probeDots();
      }
      return takesDotsLiterally;
    }
  }

  /**
   * Whether the store takes {@code ..} literally. One that resolves this path reaches the bucket
   * itself, and so does not respond with NoSuchKey.
   */
  private boolean probeDots() {
    try {
      calls.call(
          s3 ->
              s3.getObjectAsBytes(
                  get -> get.bucket(bucket).key(ChecksumSupport.PROBE_PREFIX + "/..")));
      return false;
    } catch (StoreFailure failure) {
      if (!failure.isRefusal()) {
        throw failure;
      }
      return failure.is(ErrorCode.NO_SUCH_KEY);
    }
  }

  private <T> T call(Runnable guard, Function<S3Client, T> call) {
    return calls.call(
        s3 -> {
          guard.run();
          return call.apply(s3);
        });
  }
}
