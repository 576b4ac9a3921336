package dev.rolegate.gateway.store;

import dev.rolegate.gateway.wire.EventLoop;
import dev.rolegate.s3.error.ErrorCode;
import dev.rolegate.s3.xml.XmlText;
import io.vertx.core.Future;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import software.amazon.awssdk.services.s3.model.BucketVersioningStatus;

/**
 * Learns, once, which conditions the store honours. That can differ in a bucket with versions: Ceph
 * RGW 16 ignores {@code If-None-Match} there, and fails every {@code If-Match}. Shared by all event
 * loops.
 */
final class ConditionSupport implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ConditionSupport.class);

  /** After this many failed probes in a row, the store is probed only once a minute. */
  private static final int MAX_IMMEDIATE_PROBES = 5;

  private static final long PAUSE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final SdkCalls calls;
  private final StoreClient client;
  private final ScratchBuckets scratchBuckets;

  /** The key is whether the bucket has ever had versioning. */
  private final Map<Boolean, HonouredConditions> known = new ConcurrentHashMap<>();

  /** A request has one task at a time, so the limit on connections bounds the queue. */
  private final ExecutorService prober = Executors.newSingleThreadExecutor();

  private volatile boolean locksDuringUploads;

  // Only the prober thread uses these two fields.
  private int failures;
  private long failedAt;

  ConditionSupport(SdkCalls calls, StoreClient client, ScratchBuckets scratchBuckets) {
    this.calls = calls;
    this.client = client;
    this.scratchBuckets = scratchBuckets;
  }

  /** What the store honours in that bucket. Empty if that could not be found out. */
  Future<Optional<HonouredConditions>> in(String bucket) {
    if (calls.store().embedded()) {
      return Future.succeededFuture(Optional.of(HonouredConditions.OF_THE_EMBEDDED_STORE));
    }
    HonouredConditions plain = known.get(false);
    if (plain != null && plain.equals(known.get(true))) {
      return Future.succeededFuture(Optional.of(plain));
    }
    return isVersioned(bucket)
        .compose(
            stated ->
                stated
                    .map(versioned -> in(bucket, versioned))
                    .orElseGet(() -> Future.succeededFuture(Optional.empty())));
  }

  private Future<Optional<HonouredConditions>> in(String bucket, boolean versioned) {
    HonouredConditions honoured = known.get(versioned);
    return honoured != null
        ? Future.succeededFuture(Optional.of(honoured))
        : EventLoop.offload(prober, () -> probeIfDue(bucket, versioned));
  }

  /**
   * Whether the store blocks reads of an object during a conditional upload, as MinIO does. Valid
   * once {@link #in} has completed.
   */
  boolean locksDuringUploads() {
    return locksDuringUploads;
  }

  /** A proxy may replace {@code Server}, but passes on the other header that MinIO always sends. */
  private static boolean isMinio(StoreReply reply) {
    return String.valueOf(reply.header("server")).startsWith("MinIO")
        || reply.header("x-xss-protection") != null;
  }

  /**
   * Probes the scratch bucket, then turns versioning on and probes again. Versioning stays on.
   * Blocks.
   *
   * @return the results without (false) and with (true) versioning; equal if the store has none
   */
  static Map<Boolean, HonouredConditions> probe(SdkCalls calls, String scratch) {
    HonouredConditions plain =
        calls.store().embedded()
            ? HonouredConditions.OF_THE_EMBEDDED_STORE
            : new ConditionProbe(calls, scratch).run();
    boolean versions = enableVersioning(calls, scratch);
    return Map.of(false, plain, true, versions ? new ConditionProbe(calls, scratch).run() : plain);
  }

  /** False if the store has no versioning. The gateway offers none on the embedded one. */
  static boolean enableVersioning(SdkCalls calls, String bucket) {
    if (calls.store().embedded()) {
      return false;
    }
    try {
      calls.call(
          s3 ->
              s3.putBucketVersioning(
                  put ->
                      put.bucket(bucket)
                          .versioningConfiguration(
                              to -> to.status(BucketVersioningStatus.ENABLED))));
      return true;
    } catch (StoreFailure failure) {
      // A store that ignores the subresource treats this as a second CreateBucket.
      if (failure.hasStatus(405, 409, 501)) {
        return false;
      }
      throw failure;
    }
  }

  /**
   * Empty after an unrelated error, such as a missing permission. The prefix keeps the response
   * small if the store ignores the subresource.
   */
  private Future<Optional<Boolean>> isVersioned(String bucket) {
    Map<String, String> query = Map.of("versioning", "", "prefix", ChecksumSupport.PROBE_PREFIX);
    return client
        .call(new StoreRequest("GET", "/" + bucket, query, Map.of()))
        .map(
            reply -> {
              if (reply.status() >= 500 && reply.status() != 501) {
                throw ErrorCode.SERVICE_UNAVAILABLE.because(
                    "The store is failing. Please try again.");
              }
              if (isMinio(reply)) {
                locksDuringUploads = true;
              }
              if (!reply.succeeded() && reply.status() != 405 && reply.status() != 501) {
                return Optional.empty();
              }
              return Optional.of(
                  XmlText.first(reply.body(), "Status").orElse("").matches("Enabled|Suspended"));
            });
  }

  private Optional<HonouredConditions> probeIfDue(String bucket, boolean versioned) {
    if (!known.containsKey(versioned)
        && (failures < MAX_IMMEDIATE_PROBES || System.nanoTime() - failedAt > PAUSE_NANOS)) {
      try {
        probeInAnyBucket(bucket, versioned).forEach(this::remember);
        failures = 0;
      } catch (StoreFailure failure) {
        failures++;
        failedAt = System.nanoTime();
        LOG.warn(
            "Cannot find out which conditions the store honours, so the gateway checks them and"
                + " also forwards them unchanged: {}",
            failure.getMessage());
      }
    }
    return Optional.ofNullable(known.get(versioned));
  }

  /**
   * Probes in a scratch bucket, or in the request's bucket if the store's key may not create and
   * use one.
   */
  private Map<Boolean, HonouredConditions> probeInAnyBucket(String bucket, boolean versioned) {
    try (ScratchBuckets.Scratch scratch = scratchBuckets.create(false)) {
      return probe(calls, scratch.name);
    } catch (StoreFailure failure) {
      if (!(failure.isRefusal() || failure.hasStatus(501)) || (versioned && mayRetain(bucket))) {
        throw failure;
      }
      return Map.of(versioned, new ConditionProbe(calls, bucket).runAndRemove(versioned));
    }
  }

  /** Whether a default retention might prevent deleting the probe's objects. */
  private boolean mayRetain(String bucket) {
    try {
      var lock =
          calls
              .call(s3 -> s3.getObjectLockConfiguration(get -> get.bucket(bucket)))
              .objectLockConfiguration();
      return lock != null && lock.rule() != null;
    } catch (StoreFailure failure) {
      return !failure.hasStatus(404, 405, 501);
    }
  }

  private void remember(boolean versioned, HonouredConditions honoured) {
    if (known.putIfAbsent(versioned, honoured) == null) {
      LOG.info(
          "In buckets {} versioning, the store {} honours {}; the gateway enforces all other"
              + " conditions",
          versioned ? "with" : "without",
          calls.store().name(),
          honoured);
    }
  }

  @Override
  public void close() {
    prober.shutdownNow();
  }
}
