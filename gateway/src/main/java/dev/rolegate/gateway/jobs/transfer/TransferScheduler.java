package dev.rolegate.gateway.jobs.transfer;

import dev.rolegate.authz.model.Id;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Transfer;
import dev.rolegate.gateway.state.TransferUploads;
import dev.rolegate.gateway.state.Transfers;
import dev.rolegate.gateway.state.Verification;
import dev.rolegate.gateway.state.Verifications;
import dev.rolegate.gateway.store.ConnectedStore;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;

/**
 * Starts the transfers and verifications that are due, and stops those that someone has changed. It
 * runs on the replica that has the background jobs.
 */
public final class TransferScheduler implements AutoCloseable {
  private static final int MAX_RUNS = 32;

  /** So that one tenant's long transfers leave room for another's. */
  private static final int MAX_RUNS_PER_TENANT = 8;

  private static final int MILLIS_TO_STOP = 5000;

  private final TransferServices services;

  /** By the id of the transfer, or of the verification. */
  private final Map<Id, TransferRun> runs = new ConcurrentHashMap<>();

  private boolean closed;

  public TransferScheduler(TransferServices services) {
    this.services = services;
  }

  /** To be called often. Blocks. */
  public synchronized void run(Leases.Lease lease) {
    // Do this before the query, so that a finished run is not restarted from a stale status.
    runs.values().removeIf(run -> !run.isAlive());
    Map<Id, Transfer> wanted = new LinkedHashMap<>();
    services
        .acts()
        .transfers()
        .dueOrBusy(services.now())
        .forEach(transfer -> wanted.put(transfer.id(), transfer));
    Map<Id, Verification> verifications = new HashMap<>();
    Transfers transfers = services.acts().transfers();
    for (Verifications.Due due : transfers.verifications().due(services.now())) {
      wanted.put(due.verification().id(), due.transfer());
      verifications.put(due.verification().id(), due.verification());
    }
    runs.forEach(
        (id, run) -> {
          if (Optional.ofNullable(wanted.get(id))
              .filter(transfer -> transfer.version() == run.transfer.version())
              .isEmpty()) {
            run.stop();
          }
        });
    wanted.forEach(
        (id, transfer) -> {
          Verification verification = verifications.get(id);
          if (!closed && !runs.containsKey(id)) {
            if ((verification != null || transfer.isRunning()) && hasRoomFor(transfer)) {
              runs.put(id, TransferRun.start(services, transfer, verification, lease));
            } else if (verification == null && transfer.status().busy()) {
              transfers.release(transfer);
            }
          }
        });
  }

  /** Aborts the multipart uploads that ended runs have left open on the store. Blocks. */
  public void abortLeftUploads(ConnectedStore store, Leases.Lease lease) {
    List<TransferUploads.Upload> noted = services.uploads().in(store.name());
    Set<String> alive;
    synchronized (this) {
      alive =
          runs.values().stream()
              .filter(TransferRun::isAlive)
              .map(run -> run.name)
              .collect(Collectors.toSet());
    }
    for (TransferUploads.Upload upload : noted) {
      if (!alive.contains(upload.run())) {
        lease.check();
        MultipartCopy.abandon(services, upload);
      }
    }
  }

  private boolean hasRoomFor(Transfer transfer) {
    return runs.size() < MAX_RUNS
        && runs.values().stream()
                .filter(run -> run.transfer.tenantId().equals(transfer.tenantId()))
                .count()
            < MAX_RUNS_PER_TENANT;
  }

  /** Stops the runs. The transfers keep their running state, so the next gateway resumes them. */
  @Override
  public synchronized void close() {
    closed = true;
    runs.values().forEach(TransferRun::stop);
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(MILLIS_TO_STOP);
    while (runs.values().stream().anyMatch(TransferRun::isAlive)
        && System.nanoTime() - deadline < 0) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }
}
