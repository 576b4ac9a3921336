package dev.rolegate.gateway.jobs.replica;

import dev.rolegate.authz.model.World;
import dev.rolegate.gateway.identity.WorldSource;
import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.Database;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.FailureMessages;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the access model current by polling the database's revision, so there is no notification to
 * miss. A request can trigger an early poll, and all waiting requests share it.
 */
public final class DatabasePoller implements WorldSource, AutoCloseable {
  public static final Duration PERIOD = Duration.ofMillis(200);
  private static final int MIN_PAUSE_MILLIS = 10;
  private static final int MAX_WAIT_MILLIS = 1000;
  private static final Logger LOG = LoggerFactory.getLogger(DatabasePoller.class);

  private final AccessState state;
  private final SecretCipher cipher;
  private final Database database;
  private final long maxStalenessNanos;
  private final Semaphore earlyPoll = new Semaphore(0);
  private final LongAdder questions = new LongAdder();
  private final Thread thread = new Thread(this::pollUntilClosed, "follow the database");
  private volatile long confirmedAt = System.nanoTime();
  private volatile boolean failing;
  private volatile boolean lacksMasterKey;
  private volatile boolean closed;
  private boolean upgradeLogged;
  private @Nullable CompletableFuture<Void> next;

  public DatabasePoller(
      AccessState state, SecretCipher cipher, Database database, Duration maxStaleness) {
    this.state = state;
    this.cipher = cipher;
    this.database = database;
    this.maxStalenessNanos = maxStaleness.toNanos();
  }

  public void start() {
    thread.setDaemon(true);
    thread.start();
  }

  @Override
  public World current() {
    database.requireNotNewer();
    if (System.nanoTime() - confirmedAt > maxStalenessNanos) {
      throw Problem.unavailable(
          "the gateway has not reached its database for " + age().toSeconds() + " seconds");
    }
    if (lacksMasterKey) {
      throw Problem.unavailable("the gateway lacks the master key that is now in use");
    }
    return state.world();
  }

  @Override
  public boolean mayLag() {
    return database.isShared() && !failing;
  }

  @Override
  public synchronized CompletionStage<Void> caughtUp() {
    if (!mayLag()) {
      return CompletableFuture.completedStage(null);
    }
    if (next == null) {
      next =
          new CompletableFuture<Void>()
              .completeOnTimeout(null, MAX_WAIT_MILLIS, TimeUnit.MILLISECONDS);
      earlyPoll.release();
    }
    return next;
  }

  /** The time since the access model was last confirmed to be current. */
  public Duration age() {
    return Duration.ofNanos(System.nanoTime() - confirmedAt);
  }

  public boolean isFailing() {
    return failing;
  }

  public long questions() {
    return questions.sum();
  }

  private void pollUntilClosed() {
    try {
      while (!closed) {
        CompletableFuture<Void> awaited = takeNext();
        poll();
        if (awaited != null) {
          awaited.complete(null);
        }
        Thread.sleep(MIN_PAUSE_MILLIS);
        earlyPoll.tryAcquire(PERIOD.toMillis() - MIN_PAUSE_MILLIS, TimeUnit.MILLISECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized @Nullable CompletableFuture<Void> takeNext() {
    CompletableFuture<Void> taken = next;
    next = null;
    earlyPoll.drainPermits();
    return taken;
  }

  private void poll() {
    long startedAt = System.nanoTime();
    questions.increment();
    try {
      state.refresh();
      confirmedAt = startedAt;
      if (failing) {
        LOG.info("The database answers again");
      }
      failing = false;
      upgradeLogged = false;
    } catch (RuntimeException e) {
      if (database.isNewer()) {
        if (!upgradeLogged) {
          LOG.error(
              "This gateway has stopped serving: {}",
              e instanceof Problem problem ? problem.forOperators() : FailureMessages.of(e));
        }
        upgradeLogged = true;
      } else if (!failing && !closed) {
        LOG.warn(
            "The database does not answer, so requests are decided by the last known permissions"
                + " for up to {} seconds: {}",
            TimeUnit.NANOSECONDS.toSeconds(maxStalenessNanos),
            FailureMessages.of(e));
      }
      failing = true;
    }
    if (!lacksMasterKey && !cipher.hasKeyInUse()) {
      LOG.error("The master key was rotated: restart this gateway with the new one");
    }
    lacksMasterKey = !cipher.hasKeyInUse();
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
  }
}
