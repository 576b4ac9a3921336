package dev.rolegate.gateway.state;

import dev.rolegate.gateway.problem.Problem;
import dev.rolegate.gateway.secret.RandomText;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Gives each named job to one thread of one replica at a time. A lease lasts while it is
 * {@linkplain #renew renewed}, so that of a dead replica passes on. On SQLite there is only this
 * process to keep out.
 */
public final class Leases implements AutoCloseable {
  public static final Duration RENEWAL = Duration.ofSeconds(1);
  private static final Duration TERM = Duration.ofSeconds(10);

  /** The holder gives up this much sooner than the database would. */
  private static final Duration MARGIN = Duration.ofSeconds(2);

  private static final int POLL_MILLIS = 10;
  private static final String NOW = DataSources.POSTGRES_NOW;

  private final Database database;
  private final Map<String, Lease> held = new ConcurrentHashMap<>();

  /** One turn at one job. */
  public final class Lease implements AutoCloseable {
    private final String name;
    private final String holder = RandomText.token();
    private volatile long endsAt = termFromNow();
    private volatile boolean granted;

    private Lease(String name) {
      this.name = name;
    }

    public boolean isHeld() {
      return held.get(name) == this && (!database.isShared() || System.nanoTime() - endsAt < 0);
    }

    /** To be called before each step that another holder must not meet. */
    public void check() {
      if (!isHeld()) {
        throw Problem.unavailable("this gateway lost its turn at " + name + ": try again");
      }
    }

    @Override
    public void close() {
      try {
        if (granted && held.get(name) == this) {
          database.execute("DELETE FROM leases WHERE name = ? AND holder = ?", name, holder);
        }
      } catch (Problem unreachable) {
        // It runs out by itself.
      } finally {
        held.remove(name, this);
      }
    }
  }

  public Leases(Database database) {
    this.database = database;
  }

  /** Empty if someone has it. Blocks. */
  public Optional<Lease> tryTake(String name) {
    Lease lease = new Lease(name);
    if (held.putIfAbsent(name, lease) != null) {
      return Optional.empty();
    }
    if (!database.isShared()) {
      return Optional.of(lease);
    }
    try {
      lease.granted =
          database.execute(
                  "INSERT INTO leases (name, holder, expires_at) VALUES (?, ?, "
                      + NOW
                      + " + ?) ON CONFLICT (name) DO UPDATE SET holder = excluded.holder,"
                      + " expires_at = excluded.expires_at WHERE leases.expires_at < "
                      + NOW,
                  name,
                  lease.holder,
                  TERM.toMillis())
              == 1;
      return lease.granted ? Optional.of(lease) : Optional.empty();
    } finally {
      if (!lease.granted) {
        held.remove(name, lease);
      }
    }
  }

  /** Waits for it, for longer than a dead replica can keep it. */
  public Lease take(String name) {
    long deadline = System.nanoTime() + TERM.multipliedBy(3).toNanos();
    while (System.nanoTime() - deadline < 0 && !Thread.currentThread().isInterrupted()) {
      Optional<Lease> lease = tryTake(name);
      if (lease.isPresent()) {
        return lease.get();
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
    }
    throw Problem.unavailable("too many are waiting for a turn at " + name + ": try again");
  }

  /** Extends each lease that is still held. One that has lapsed stays lost. Blocks. */
  public void renew() {
    for (Lease lease : held.values()) {
      long endsAt = termFromNow();
      if (lease.granted
          && lease.isHeld()
          && database.execute(
                  "UPDATE leases SET expires_at = " + NOW + " + ? WHERE name = ? AND holder = ?",
                  TERM.toMillis(),
                  lease.name,
                  lease.holder)
              == 1) {
        lease.endsAt = endsAt;
      }
    }
  }

  @Override
  public void close() {
    held.values().forEach(Lease::close);
  }

  private static long termFromNow() {
    return System.nanoTime() + TERM.minus(MARGIN).toNanos();
  }
}
