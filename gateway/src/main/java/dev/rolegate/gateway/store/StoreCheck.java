package dev.rolegate.gateway.store;

import static java.util.Objects.requireNonNullElse;

import dev.rolegate.gateway.config.ChecksumMode;
import dev.rolegate.gateway.store.FeatureFinding.Support;
import dev.rolegate.s3.body.ChecksumAlgorithm;
import dev.rolegate.s3.condition.Conditions;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.error.S3Exception;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tests a store's features in scratch buckets, for the operator. It does not change what the
 * gateway has cached about the store. Every method blocks.
 *
 * @param loop an event loop, for the tests that must take the same path as clients' requests
 */
public record StoreCheck(ConnectedStore store, Executor loop, Clock clock) {
  /** The skew to ignore: the Date header has whole seconds, and the response takes time. */
  private static final Duration SAME_TIME = Duration.ofSeconds(5);

  private static final Duration MAX_SKEW = Duration.ofMinutes(15);

  /**
   * Returns a finding per feature, or only those for the key and the clock if no scratch bucket can
   * be created.
   */
  public List<FeatureFinding> run() {
    Optional<Duration> skew;
    try {
      skew = skew();
    } catch (StoreFailure failure) {
      return List.of(FeatureFinding.failed("key", failure.getMessage()));
    }
    List<FeatureFinding> findings = new ArrayList<>(List.of(clockFinding(skew)));
    List<ScratchBuckets.Scratch> made = new ArrayList<>();
    try {
      made.add(store.scratchBuckets().create(false));
      findings.add(0, keyFinding());
      FeatureTrials trials = new FeatureTrials(store.buckets().calls(), made.get(0).name);
      findings.add(checksums(made.get(0).name));
      findings.addAll(trials.conditions());
      findings.addAll(List.of(trials.versions(), trials.tags()));
      findings.add(
          trials.locks(
              () -> {
                made.add(store.scratchBuckets().create(true));
                return made.get(1).name;
              },
              clock.instant().plus(skew.orElse(Duration.ZERO))));
      findings.add(trials.uploadListings());
    } catch (StoreFailure failure) {
      findings.add(
          0,
          FeatureFinding.failed(
              "key", "it gets no scratch bucket, so no more was tried: " + failure.getMessage()));
    } finally {
      made.forEach(ScratchBuckets.Scratch::close);
    }
    List<String> left =
        made.stream().filter(bucket -> !bucket.isRemoved()).map(bucket -> bucket.name).toList();
    if (!left.isEmpty()) {
      findings.add(
          new FeatureFinding(
              "clean-up",
              Support.FAILED,
              "cannot remove " + String.join(" and ", left) + "; the log has the cause",
              "tries again every 30 seconds"));
    }
    return findings;
  }

  private FeatureFinding keyFinding() {
    try {
      store.buckets().all();
      return FeatureFinding.yes("key", "may create and list buckets");
    } catch (StoreFailure failure) {
      return failure.is(ErrorCode.ACCESS_DENIED)
          ? new FeatureFinding(
              "key", Support.PARTLY, "may create buckets, but not list them", "adopts only by name")
          : FeatureFinding.failed("key", failure.getMessage());
    }
  }

  /** How far the store's clock is ahead. Even an error response has the date. */
  private Optional<Duration> skew() {
    StoreReply reply =
        onLoop(() -> store.client().call(new StoreRequest("HEAD", "/", Map.of(), Map.of())));
    return Conditions.time(reply.header("date"))
        .map(theirs -> Duration.between(clock.instant(), theirs));
  }

  private static FeatureFinding clockFinding(Optional<Duration> skew) {
    if (skew.isEmpty()) {
      return new FeatureFinding("clock", Support.NO, "its answers have no date", "uses its own");
    }
    Duration off = skew.get().abs();
    if (off.compareTo(SAME_TIME) <= 0) {
      return FeatureFinding.yes("clock", "within " + SAME_TIME.toSeconds() + " s of the gateway's");
    }
    return new FeatureFinding(
        "clock",
        off.compareTo(MAX_SKEW) < 0 ? Support.PARTLY : Support.FAILED,
        off.toSeconds()
            + " s "
            + (skew.get().isNegative() ? "behind" : "ahead of")
            + " the gateway's",
        "signs with its own, which stores refuse from 15 minutes off: set both clocks");
  }

  private FeatureFinding checksums(String bucket) {
    ChecksumSupport fresh = new ChecksumSupport(store.name(), ChecksumMode.AUTO);
    Map<Boolean, List<String>> byKept;
    try {
      byKept =
          Stream.of(ChecksumAlgorithm.values())
              .collect(
                  Collectors.partitioningBy(
                      algorithm -> onLoop(() -> fresh.keeps(algorithm, bucket, store.client())),
                      Collectors.mapping(Enum::name, Collectors.toList())));
    } catch (StoreFailure failure) {
      return FeatureFinding.failed("checksums", failure.getMessage());
    }
    if (!Stream.of(ChecksumAlgorithm.values()).allMatch(fresh::isKnown)) {
      return FeatureFinding.failed(
          "checksums", "the store refused a trial upload for a reason other than its checksum");
    }
    String kept = String.join(", ", byKept.getOrDefault(true, List.of()));
    boolean all = byKept.getOrDefault(false, List.of()).isEmpty();
    return new FeatureFinding(
        "checksums",
        all ? Support.YES : kept.isEmpty() ? Support.NO : Support.PARTLY,
        "keeps " + (kept.isEmpty() ? "none that come as trailers" : kept),
        switch (store.checksums().mode()) {
          case AUTO -> all ? "" : "verifies every body itself";
          case ON -> all ? "" : "sends them all the same, as set: uploads may fail or be damaged";
          case OFF -> "verifies every body itself, and sends none, as set";
        });
  }

  private <T> T onLoop(Supplier<Future<T>> call) {
    try {
      return CompletableFuture.supplyAsync(call, loop)
          .thenCompose(Future::toCompletionStage)
          .join();
    } catch (CompletionException e) {
      StoreEndpoint target = store.client().store();
      throw e.getCause() instanceof S3Exception error
          ? StoreFailure.answered(target, error)
          : StoreFailure.unanswered(target, requireNonNullElse(e.getCause(), e));
    }
  }
}
