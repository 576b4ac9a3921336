package dev.rolegate.gateway.jobs.transfer;

import static java.util.Objects.requireNonNull;

import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Verification;
import dev.rolegate.gateway.store.StoreFailure;
import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One execution of an iteration or a verification, new or resumed, with its threads and limits. */
final class TransferRun {
  private static final Logger LOG = LoggerFactory.getLogger(TransferRun.class);
  private static final Duration RETRY_DELAY = Duration.ofSeconds(10);

  /** With fewer bytes per second, a worker waits so long that the store drops its connection. */
  private static final long MIN_BYTES_PER_WORKER = 100_000;

  final TransferServices services;
  final Transfer transfer;

  /** Null in an iteration. */
  final @Nullable Id verificationId;

  final String name = RandomText.token();
  final BandwidthLimiter bytes;
  final BandwidthLimiter requests;
  final ExecutorService objectWorkers;

  /** A separate pool, because object workers wait for part workers. */
  final ExecutorService partWorkers;

  /** Runs the blocking checks just before a write commits. Both other pools wait for it. */
  final ExecutorService commitCheckWorkers;

  private final Leases.Lease lease;
  private final Thread thread;
  private volatile boolean stopped;

  private TransferRun(
      TransferServices services,
      Transfer transfer,
      @Nullable Verification verification,
      Leases.Lease lease) {
    this.verificationId = verification == null ? null : verification.id();
    this.thread = new Thread(() -> work(verification), "transfer");
    Transfer.Pace pace = transfer.plan().pace();
    this.services = services;
    this.transfer = transfer;
    this.lease = lease;
    this.bytes = new BandwidthLimiter(pace.bytesASecond());
    this.requests = new BandwidthLimiter(pace.requestsASecond());
    int workers =
        pace.bytesASecond() == 0
            ? pace.workers()
            : (int) Math.min(pace.workers(), pace.bytesASecond() / MIN_BYTES_PER_WORKER);
    this.objectWorkers = Executors.newFixedThreadPool(workers);
    // Small objects need many workers to hide a store's latency. A few parts fill its bandwidth.
    this.partWorkers = Executors.newFixedThreadPool((workers + 1) / 2);
    this.commitCheckWorkers = Executors.newFixedThreadPool(workers);
  }

  /** Works on the verification, or on an iteration if that is null. */
  static TransferRun start(
      TransferServices services,
      Transfer transfer,
      @Nullable Verification verification,
      Leases.Lease lease) {
    TransferRun run = new TransferRun(services, transfer, verification, lease);
    run.thread.start();
    return run;
  }

  boolean isAlive() {
    return thread.isAlive();
  }

  void stop() {
    stopped = true;
  }

  /** Throws once the run must end. Never blocks. */
  void check() {
    if (stopped || !lease.isHeld()) {
      throw new RunStoppedException(RunStoppedException.Kind.STOPPED, "it was stopped");
    }
  }

  /** Sleeps, and throws as soon as the run must end. */
  void pause(long nanos) {
    long end = System.nanoTime() + nanos;
    check();
    while (end - System.nanoTime() > 0) {
      LockSupport.parkNanos(Math.min(end - System.nanoTime(), CopyStep.CHECK_NANOS));
      check();
    }
  }

  /**
   * Does the run's work, and waits for its workers. Blocks.
   *
   * @param postponed builds the outcome, from a reason and a retry time, of work that will resume
   * @return empty if the run was stopped, or another replica has taken over
   */
  <T> Optional<T> attempt(
      Supplier<T> work, BiFunction<String, Instant, T> postponed, Function<String, T> failed) {
    Function<String, T> later = why -> postponed.apply(why, services.now().plus(RETRY_DELAY));
    Optional<T> outcome;
    try {
      // The transfer may be newer than this replica's world.
      services.acts().management().state().refresh();
      outcome = Optional.of(work.get());
    } catch (RunStoppedException stopCause) {
      outcome =
          stopCause.kind == RunStoppedException.Kind.STOPPED
              ? Optional.empty()
              : Optional.of(
                  (stopCause.kind == RunStoppedException.Kind.RETRY_LATER ? later : failed)
                      .apply(requireNonNull(stopCause.getMessage())));
    } catch (StoreFailure failure) {
      LOG.warn("The transfer {} cannot list objects: {}", transfer.name(), failure.getMessage());
      outcome =
          Optional.of((failure.isRefusal() ? failed : later).apply(failure.withoutTheStore()));
    } catch (Problem problem) {
      outcome = Optional.of(later.apply(requireNonNull(problem.getMessage())));
    } catch (RuntimeException e) {
      LOG.error("The transfer {} failed", transfer.name(), e);
      outcome = Optional.of(failed.apply("the gateway failed; its log has the cause"));
    } finally {
      endWorkers();
    }
    return outcome.filter(any -> lease.isHeld());
  }

  private void work(@Nullable Verification verification) {
    try {
      if (verification == null) {
        new IterationJob(this).perform();
      } else {
        new VerificationJob(this, verification).perform();
      }
    } catch (Problem problem) {
      LOG.warn("The transfer {} will resume later: {}", transfer.name(), problem.forOperators());
    }
  }

  /** Stops the workers and waits for them. Each aborts its own upload. */
  private void endWorkers() {
    stop();
    try {
      for (ExecutorService workers : List.of(objectWorkers, partWorkers, commitCheckWorkers)) {
        workers.shutdown();
        workers.awaitTermination(1, TimeUnit.HOURS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
