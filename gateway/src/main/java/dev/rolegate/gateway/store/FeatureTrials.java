package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.FeatureFinding.Support;
import dev.rolegate.gateway.store.HonouredConditions.Condition;
import dev.rolegate.s3.error.S3Exception;
import dev.rolegate.s3.signature.Digests;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.MultipartUpload;
import software.amazon.awssdk.services.s3.model.ObjectLockMode;
import software.amazon.awssdk.services.s3.model.PutObjectRequest;

/**
 * Tries a store's optional features in a scratch bucket. A store can answer 200 to what it ignores,
 * so each trial looks at the effect. Every method blocks.
 */
record FeatureTrials(SdkCalls calls, String bucket) {
  /** Short, so that it expires soon if the store's key may not bypass it. */
  private static final Duration RETENTION = Duration.ofSeconds(60);

  /**
   * The level of support, and the evidence.
   *
   * @param workaround what the gateway does about the gap, if not the feature's usual workaround
   */
  private record Observed(Support support, String found, @Nullable String workaround) {
    Observed(Support support, String found) {
      this(support, found, null);
    }
  }

  /** A finding for each kind of write, and one for the sources of copies. Turns versioning on. */
  List<FeatureFinding> conditions() {
    Map<Boolean, HonouredConditions> byVersioning;
    try {
      byVersioning = ConditionSupport.probe(calls, bucket);
    } catch (StoreFailure failure) {
      return List.of(FeatureFinding.failed("conditions", failure.getMessage()));
    }
    Map<String, List<Condition>> groups = new LinkedHashMap<>();
    for (Condition condition : Condition.values()) {
      groups
          .computeIfAbsent(
              condition.isOnTheDestination() ? condition.operation.s3Name() : "a copy's source",
              name -> new ArrayList<>())
          .add(condition);
    }
    List<FeatureFinding> findings = new ArrayList<>();
    groups.forEach(
        (name, group) ->
            findings.add(
                trial(
                    "conditions on " + name,
                    group.get(0).isOnTheDestination()
                        ? "enforces them, under a lock on the key"
                        : "enforces them, and streams the copy",
                    () -> observe(group, byVersioning))));
    return findings;
  }

  private static Observed observe(
      List<Condition> group, Map<Boolean, HonouredConditions> byVersioning) {
    Map<Boolean, String> kept = new HashMap<>();
    byVersioning.forEach(
        (versioned, honoured) -> {
          List<Condition> found = group.stream().filter(honoured.spellings()::containsKey).toList();
          kept.put(
              versioned,
              found.isEmpty()
                  ? "none"
                  : found.size() == group.size() ? "all" : "only " + found.get(0));
        });
    String plain = requireNonNull(kept.get(false));
    if (!plain.equals(kept.get(true))) {
      return new Observed(
          Support.PARTLY, "honours " + plain + ", but with versioning " + kept.get(true));
    }
    return new Observed(
        plain.equals("all") ? Support.YES : plain.equals("none") ? Support.NO : Support.PARTLY,
        "honours " + plain);
  }

  FeatureFinding versions() {
    return trial(
        "versions",
        "lists each object as its only version; versioning cannot be turned on",
        () -> {
          if (!ConditionSupport.enableVersioning(calls, bucket)) {
            return new Observed(Support.NO, "has none");
          }
          String first = put(bucket, "versions", "first", put -> {});
          put(bucket, "versions", "second", put -> {});
          return holds(bucket, "versions", first, "first")
              ? new Observed(Support.YES, "keeps what is overwritten")
              : new Observed(
                  Support.NO,
                  "accepts versioning, but loses what is overwritten",
                  "cannot make up for it: do not rely on versions");
        });
  }

  FeatureFinding tags() {
    return trial(
        "tags",
        "answers that there are none; a transfer says so, and can go without",
        () -> {
          // A store that ignores the subresource returns the content, so the object is empty.
          put(bucket, "tags", "", put -> put.tagging("tried=yes"));
          return calls
                  .call(s3 -> s3.getObjectTagging(get -> get.bucket(bucket).key("tags")))
                  .tagSet()
                  .stream()
                  .anyMatch(tag -> "tried".equals(tag.key()))
              ? new Observed(Support.YES, "keeps an object's tags")
              : new Observed(Support.NO, "accepts tags, but drops them");
        });
  }

  /**
   * Retains a version for a minute, and tries to delete it.
   *
   * @param lockedBucket makes a scratch bucket with object lock
   * @param now by the store's clock
   */
  FeatureFinding locks(Supplier<String> lockedBucket, Instant now) {
    return trial(
        "locks",
        "cannot make up for it: only roles keep an object from deletion",
        () -> {
          String locked = lockedBucket.get();
          String version =
              put(
                  locked,
                  "locks",
                  "kept",
                  put ->
                      put.objectLockMode(ObjectLockMode.GOVERNANCE)
                          .objectLockRetainUntilDate(
                              now.plus(RETENTION).truncatedTo(ChronoUnit.SECONDS)));
          try {
            calls.call(
                s3 ->
                    s3.deleteObject(
                        delete -> delete.bucket(locked).key("locks").versionId(version)));
          } catch (StoreFailure failure) {
            if (!failure.hasStatus(400, 403, 409)) {
              throw failure;
            }
          }
          return holds(locked, "locks", version, "kept")
              ? new Observed(Support.YES, "refuses to delete a retained version")
              : new Observed(Support.NO, "accepts a retention, but deletes all the same");
        });
  }

  FeatureFinding uploadListings() {
    String key = "folder/upload";
    return trial(
        "upload listings",
        "cannot make up for it: a purge does not abort an upload that is not listed",
        () -> {
          String id =
              calls
                  .call(s3 -> s3.createMultipartUpload(create -> create.bucket(bucket).key(key)))
                  .uploadId();
          try {
            if (listsUpload("folder/", key)) {
              return new Observed(Support.YES, "finds open uploads by prefix");
            }
            return listsUpload(null, key)
                ? new Observed(
                    Support.PARTLY,
                    "lists open uploads, but not by prefix",
                    "also asks without a prefix, but only for a caller who is limited to paths")
                : new Observed(Support.NO, "does not list an open upload");
          } finally {
            new StoreObjects(calls, bucket).abort(key, requireNonNullElse(id, ""));
          }
        });
  }

  private boolean listsUpload(@Nullable String prefix, String key) {
    return calls
        .call(
            s3 ->
                s3.listMultipartUploads(list -> list.bucket(bucket).prefix(prefix).maxUploads(100)))
        .uploads()
        .stream()
        .map(MultipartUpload::key)
        .anyMatch(key::equals);
  }

  /** Returns the version id. A bucket with object lock requires the MD5. */
  private @Nullable String put(
      String in, String key, String content, Consumer<PutObjectRequest.Builder> more) {
    byte[] bytes = content.getBytes(US_ASCII);
    String md5 = Base64.getEncoder().encodeToString(Digests.named("MD5").digest(bytes));
    return calls
        .call(
            s3 ->
                s3.putObject(
                    put -> more.accept(put.bucket(in).key(key).contentMD5(md5)),
                    RequestBody.fromBytes(bytes)))
        .versionId();
  }

  private boolean holds(String in, String key, @Nullable String version, String content) {
    try {
      return version != null
          && calls
              .call(s3 -> s3.getObjectAsBytes(get -> get.bucket(in).key(key).versionId(version)))
              .asUtf8String()
              .equals(content);
    } catch (StoreFailure failure) {
      if (failure.hasStatus(404)) {
        return false;
      }
      throw failure;
    }
  }

  /** Only a 405 or 501 means that the feature is missing. Any other error fails the trial. */
  private static FeatureFinding trial(String feature, String workaround, Supplier<Observed> trial) {
    Observed observed;
    try {
      observed = trial.get();
    } catch (StoreFailure failure) {
      if (!failure.hasStatus(405, 501)) {
        return FeatureFinding.failed(feature, failure.getMessage());
      }
      observed =
          new Observed(Support.NO, "answers " + failure.stated().map(S3Exception::code).orElse(""));
    }
    return new FeatureFinding(
        feature,
        observed.support(),
        observed.found(),
        observed.support() == Support.YES
            ? ""
            : requireNonNullElse(observed.workaround(), workaround));
  }
}
