package dev.rolegate.gateway.server;

import dev.rolegate.gateway.jobs.replica.ReplicaHeartbeat;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.support.problem.FailureMessages;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Jobs that repeat, each on a thread of its own, so that a long purge delays nothing else. */
final class PeriodicTasks implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(PeriodicTasks.class);

  private final List<ScheduledExecutorService> threads = new CopyOnWriteArrayList<>();

  @SuppressWarnings("FutureReturnValueIgnored") // The job logs its own failures.
  void every(Duration pause, String name, Runnable job) {
    ScheduledExecutorService thread =
        Executors.newSingleThreadScheduledExecutor(task -> new Thread(task, name));
    threads.add(thread);
    AtomicBoolean failing = new AtomicBoolean();
    thread.scheduleWithFixedDelay(
        () -> {
          try {
            job.run();
            failing.set(false);
          } catch (RuntimeException e) {
            // Log only the first of consecutive failures.
            if (!thread.isShutdown() && !failing.getAndSet(true)) {
              LOG.warn(
                  "The job '{}' failed, and will be tried again: {}", name, FailureMessages.of(e));
            }
          }
        },
        pause.toMillis(),
        pause.toMillis(),
        TimeUnit.MILLISECONDS);
  }

  /** A job that one replica runs at a time. */
  void alone(Duration pause, String name, ReplicaHeartbeat heartbeat, Consumer<Leases.Lease> job) {
    every(pause, name, () -> heartbeat.jobs().ifPresent(job));
  }

  @Override
  public void close() {
    threads.forEach(ScheduledExecutorService::shutdownNow);
  }
}
