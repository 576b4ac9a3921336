package dev.rolegate.gateway.jobs.replica;

import dev.rolegate.gateway.state.AccessState;
import dev.rolegate.gateway.state.Leases;
import dev.rolegate.gateway.state.Replicas;
import dev.rolegate.gateway.state.secret.SecretCipher;
import dev.rolegate.gateway.support.problem.Problem;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Announces this replica to the others, and takes the lease on the background jobs when it is free.
 */
public final class ReplicaHeartbeat implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicaHeartbeat.class);

  private final Leases leases;
  private final Replicas replicas;
  private final AccessState state;
  private final SecretCipher cipher;
  private final Duration maxStaleness;
  private volatile Leases.@Nullable Lease jobs;
  private boolean closed;

  public ReplicaHeartbeat(
      Leases leases,
      Replicas replicas,
      AccessState state,
      SecretCipher cipher,
      Duration maxStaleness) {
    this.leases = leases;
    this.replicas = replicas;
    this.state = state;
    this.cipher = cipher;
    this.maxStaleness = maxStaleness;
  }

  /**
   * Blocks until replicas of earlier versions have stopped, since they ignore this version's locks.
   */
  public void awaitOlderReplicas() {
    Duration wait = replicas.untilOlderOnesStop();
    if (!wait.isZero()) {
      LOG.info("Waiting {} ms for the replicas of the earlier version to stop", wait.toMillis());
      try {
        Thread.sleep(wait.toMillis());
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw Problem.unavailable("the start was interrupted");
      }
    }
  }

  /** To be called every {@link Leases#RENEWAL}. Blocks. */
  public synchronized void renew() {
    if (closed) {
      return;
    }
    leases.renew();
    replicas.announce(cipher.keyIds(), state.revision(), maxStaleness);
    if (jobs().isPresent()) {
      replicas.tidy();
      leases.tidy();
    } else {
      Optional.ofNullable(jobs).ifPresent(Leases.Lease::close);
      jobs = leases.tryTake("the background jobs").orElse(null);
    }
  }

  /** The lease on the background jobs, if this replica holds it. */
  public Optional<Leases.Lease> jobs() {
    return Optional.ofNullable(jobs).filter(Leases.Lease::isHeld);
  }

  @Override
  public synchronized void close() {
    closed = true;
    replicas.withdraw();
  }
}
