package dev.rolegate.gateway.store;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.store.HonouredConditions.Condition;
import dev.rolegate.gateway.store.HonouredConditions.Spelling;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.operation.OperationType;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.awscore.AwsRequestOverrideConfiguration;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.services.s3.model.CompletedPart;

/**
 * Tests each condition on temporary objects in one bucket. A store honours a condition if it
 * refuses the write when the condition fails, and accepts it when it holds. Every method blocks.
 */
final class ConditionProbe {
  private static final String STALE = "0".repeat(32);

  private enum Outcome {
    WRITTEN,
    CONDITION_FAILED,
    NOT_SUPPORTED
  }

  private final SdkCalls calls;
  private final String bucket;
  private final String prefix = ChecksumSupport.PROBE_PREFIX + UUID.randomUUID() + "-";
  private final String source = prefix + "source";
  private final Set<String> written = new HashSet<>();

  ConditionProbe(SdkCalls calls, String bucket) {
    this.calls = calls;
    this.bucket = bucket;
  }

  /**
   * Runs the probe, and leaves its objects in the bucket.
   *
   * @throws StoreFailure if the store fails for a reason unrelated to conditions
   */
  HonouredConditions run() {
    put(source);
    Map<Condition, Spelling> honoured = new EnumMap<>(Condition.class);
    for (Condition condition : Condition.values()) {
      spellingOf(condition).ifPresent(spelling -> honoured.put(condition, spelling));
    }
    return new HonouredConditions(
        honoured,
        Stream.of(Condition.COMPLETE_IF_MATCH, Condition.COPY_IF_MATCH, Condition.PUT_IF_MATCH)
            .allMatch(
                each ->
                    honoured.containsKey(each)
                        && refusesAMissingKey(each, requireNonNull(honoured.get(each)))));
  }

  /** A store may compare the ETag of an existing object, and yet create a missing one. */
  private boolean refusesAMissingKey(Condition condition, Spelling spelling) {
    try {
      write(
          condition.operation,
          prefix + "missing-" + condition.name(),
          Map.of(condition.header, List.of(spelling.of(STALE))));
      return false;
    } catch (StoreFailure failure) {
      if (!failure.changedNothing()) {
        throw failure;
      }
      return failure.hasStatus(404, 412);
    }
  }

  /** Runs the probe in a bucket that is in use, and removes its objects afterwards. */
  HonouredConditions runAndRemove(boolean versioned) {
    // Delete first, so that a key without that permission fails before it has written anything.
    delete(source, versioned ? "null" : null);
    try {
      return run();
    } finally {
      if (versioned) {
        var left =
            calls.call(s3 -> s3.listObjectVersions(list -> list.bucket(bucket).prefix(prefix)));
        left.versions().forEach(version -> delete(version.key(), version.versionId()));
        left.deleteMarkers().forEach(marker -> delete(marker.key(), marker.versionId()));
      } else {
        written.forEach(key -> delete(key, null));
      }
    }
  }

  private Optional<Spelling> spellingOf(Condition condition) {
    String key = prefix + condition.name();
    if (condition.header.equals(Conditions.IF_NONE_MATCH)) {
      return Optional.of(Spelling.BARE)
          .filter(any -> attempt(condition, key, "*") == Outcome.WRITTEN)
          .filter(any -> attempt(condition, key, "*") == Outcome.CONDITION_FAILED);
    }
    for (Spelling spelling : Spelling.values()) {
      String etag = put(condition.isOnTheDestination() ? key : source);
      if (attempt(condition, key, spelling.of(STALE)) == Outcome.CONDITION_FAILED
          && attempt(condition, key, spelling.of(etag)) == Outcome.WRITTEN) {
        return Optional.of(spelling);
      }
    }
    return Optional.empty();
  }

  /**
   * An error other than 412 means "unsupported" only if it repeats and the write then works without
   * the condition.
   */
  private Outcome attempt(Condition condition, String key, String value) {
    for (boolean again = false; ; again = true) {
      try {
        write(condition.operation, key, Map.of(condition.header, List.of(value)));
        return Outcome.WRITTEN;
      } catch (StoreFailure failure) {
        if (failure.hasStatus(412) && failure.changedNothing()) {
          return Outcome.CONDITION_FAILED;
        } else if (failure.hasStatus(405, 501) || wantsALargerSource(failure)) {
          return Outcome.NOT_SUPPORTED;
        } else if (!failure.changedNothing()) {
          throw failure;
        } else if (again) {
          write(condition.operation, key, Map.of());
          return Outcome.NOT_SUPPORTED;
        }
      }
    }
  }

  /** Garage copies no part from a small object, so that condition cannot be tried there. */
  private static boolean wantsALargerSource(StoreFailure failure) {
    return failure.hasStatus(400)
        && failure.stated().filter(error -> error.getMessage().contains("too small")).isPresent();
  }

  private String put(String key) {
    written.add(key);
    return requireNonNullElse(
        calls.call(s3 -> s3.putObject(put -> put.bucket(bucket).key(key), content())).eTag(), "");
  }

  private void write(OperationType operation, String key, Map<String, List<String>> headers) {
    written.add(key);
    AwsRequestOverrideConfiguration with =
        AwsRequestOverrideConfiguration.builder().headers(headers).build();
    switch (operation) {
      case PUT_OBJECT ->
          calls.call(
              s3 ->
                  s3.putObject(
                      put -> put.bucket(bucket).key(key).overrideConfiguration(with), content()));
      case COPY_OBJECT ->
          calls.call(
              s3 ->
                  s3.copyObject(
                      copy ->
                          copy.sourceBucket(bucket)
                              .sourceKey(source)
                              .destinationBucket(bucket)
                              .destinationKey(key)
                              .overrideConfiguration(with)));
      case DELETE_OBJECT ->
          calls.call(
              s3 ->
                  s3.deleteObject(
                      delete -> delete.bucket(bucket).key(key).overrideConfiguration(with)));
      default -> inAnUpload(operation, key, with);
    }
  }

  private void inAnUpload(
      OperationType operation, String key, AwsRequestOverrideConfiguration with) {
    String id =
        calls
            .call(s3 -> s3.createMultipartUpload(create -> create.bucket(bucket).key(key)))
            .uploadId();
    if (id == null) {
      throw StoreFailure.of(calls.store(), "gave no id for an upload", null);
    }
    boolean open = true;
    try {
      if (operation == OperationType.UPLOAD_PART_COPY) {
        calls.call(
            s3 ->
                s3.uploadPartCopy(
                    copy ->
                        copy.sourceBucket(bucket)
                            .sourceKey(source)
                            .destinationBucket(bucket)
                            .destinationKey(key)
                            .uploadId(id)
                            .partNumber(1)
                            .overrideConfiguration(with)));
        return;
      }
      String etag =
          calls
              .call(
                  s3 ->
                      s3.uploadPart(
                          part -> part.bucket(bucket).key(key).uploadId(id).partNumber(1),
                          content()))
              .eTag();
      CompletedPart part = CompletedPart.builder().partNumber(1).eTag(etag).build();
      calls.call(
          s3 ->
              s3.completeMultipartUpload(
                  complete ->
                      complete
                          .bucket(bucket)
                          .key(key)
                          .uploadId(id)
                          .multipartUpload(upload -> upload.parts(part))
                          .overrideConfiguration(with)));
      open = false;
    } finally {
      if (open) {
        new StoreObjects(calls, bucket).abort(key, id);
      }
    }
  }

  private void delete(String key, @Nullable String versionId) {
    try {
      calls.call(
          s3 -> s3.deleteObject(delete -> delete.bucket(bucket).key(key).versionId(versionId)));
    } catch (StoreFailure failure) {
      if (!failure.hasStatus(404)) {
        throw failure;
      }
    }
  }

  private static RequestBody content() {
    return RequestBody.fromBytes("rolegate".getBytes(US_ASCII));
  }
}
