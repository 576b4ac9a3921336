package dev.rolegate.gateway.mover;

import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.secret.RandomText;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Tally;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.store.StoreFailure;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One spell of work on a transfer: an iteration, or what is left of it. */
final class Run {
  private static final Logger LOG = LoggerFactory.getLogger(Run.class);
  private static final Duration RETRY = Duration.ofSeconds(10);

  /** With less a second, a worker waits so long for its turn that a store drops the connection. */
  private static final long MIN_BYTES_A_WORKER = 100_000;

  final Workshop shop;
  final Transfer transfer;
  final String name = RandomText.token();
  final Throttle bytes;
  final Throttle requests;
  final ExecutorService objectWorkers;

  /** Apart from those, which wait for these. */
  final ExecutorService partWorkers;

  private final Leases.Lease lease;
  private final Thread thread = new Thread(this::work, "transfer");
  private volatile boolean stopped;

  private Run(Workshop shop, Transfer transfer, Leases.Lease lease) {
    Transfer.Pace pace = transfer.plan().pace();
    this.shop = shop;
    this.transfer = transfer;
    this.lease = lease;
    this.bytes = new Throttle(pace.bytesASecond());
    this.requests = new Throttle(pace.requestsASecond());
    int workers =
        pace.bytesASecond() == 0
            ? pace.workers()
            : (int) Math.min(pace.workers(), pace.bytesASecond() / MIN_BYTES_A_WORKER);
    this.objectWorkers = Executors.newFixedThreadPool(workers);
    // Small objects need many workers to hide a store's latency. A few parts fill its bandwidth.
    this.partWorkers = Executors.newFixedThreadPool((workers + 1) / 2);
  }

  static Run start(Workshop shop, Transfer transfer, Leases.Lease lease) {
    Run run = new Run(shop, transfer, lease);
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
      throw new Halt(Halt.Kind.STOPPED, "it was stopped");
    }
  }

  /** Sleeps, and throws as soon as the run must end. */
  void pause(long nanos) {
    long end = System.nanoTime() + nanos;
    check();
    while (end - System.nanoTime() > 0) {
      LockSupport.parkNanos(Math.min(end - System.nanoTime(), Flight.CHECK_NANOS));
      check();
    }
  }

  private void work() {
    try {
      Transfers transfers = shop.acts().transfers();
      if (transfers.report(
          transfer, status(Transfer.State.RUNNING, null, transfer.status().nextAt(), true))) {
        Optional<Transfer.Status> outcome = iterate();
        if (lease.isHeld()) {
          outcome.ifPresent(status -> transfers.report(transfer, status));
        }
      }
    } catch (Problem problem) {
      LOG.warn("The transfer {} will go on later: {}", transfer.name(), problem.forOperators());
    }
  }

  /** Empty if it was stopped. */
  private Optional<Transfer.Status> iterate() {
    try {
      // The transfer may be newer than this replica's world.
      shop.acts().management().state().refresh();
      return Optional.of(after(new Pass(this).complete()));
    } catch (Halt halt) {
      return switch (halt.kind) {
        case STOPPED -> Optional.empty();
        case HELD_UP -> Optional.of(heldUp(halt.getMessage()));
        case FAILED -> Optional.of(failed(halt.getMessage()));
      };
    } catch (StoreFailure failure) {
      LOG.warn("The transfer {} cannot list: {}", transfer.name(), failure.getMessage());
      return Optional.of(
          failure.isRefusal()
              ? failed(failure.withoutTheStore())
              : heldUp(failure.withoutTheStore()));
    } catch (Problem problem) {
      return Optional.of(heldUp(problem.getMessage()));
    } catch (RuntimeException e) {
      LOG.error("The transfer {} failed", transfer.name(), e);
      return Optional.of(failed("the gateway failed; its log has the cause"));
    } finally {
      endWorkers();
    }
  }

  /** Each aborts its own upload as it ends. */
  private void endWorkers() {
    stop();
    try {
      for (ExecutorService workers : List.of(objectWorkers, partWorkers)) {
        workers.shutdown();
        workers.awaitTermination(1, TimeUnit.HOURS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Transfer.Status after(Tally tally) {
    Transfer.Schedule schedule = transfer.plan().schedule();
    long idle = tally.copied().objects() == 0 ? transfer.status().idleCount() + 1 : 0;
    long failures = tally.failed().objects();
    String remark =
        failures == 0
            ? null
            : failures + (failures == 1 ? " object" : " objects") + " could not be copied";
    boolean again =
        schedule.repetition() == Transfer.Repetition.FOREVER
            || (schedule.repetition() == Transfer.Repetition.UNTIL_IDLE
                && idle < schedule.idleIterations());
    return new Transfer.Status(
        again
            ? Transfer.State.RUNNING
            : failures == 0 ? Transfer.State.DONE : Transfer.State.FAILED,
        remark,
        shop.now().plus(schedule.interval()),
        idle,
        false);
  }

  private Transfer.Status heldUp(@Nullable String why) {
    return status(Transfer.State.RUNNING, why, shop.now().plus(RETRY), false);
  }

  private Transfer.Status failed(@Nullable String why) {
    return status(Transfer.State.FAILED, why, shop.now(), false);
  }

  private Transfer.Status status(
      Transfer.State state, @Nullable String remark, Instant nextAt, boolean busy) {
    return new Transfer.Status(state, remark, nextAt, transfer.status().idleCount(), busy);
  }
}
