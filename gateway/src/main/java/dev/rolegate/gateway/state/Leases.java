package dev.rolegate.gateway.state;

import dev.rolegate.gateway.support.problem.Problem;
import dev.rolegate.gateway.support.text.RandomText;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Gives each named job to one thread of one replica at a time. A lease lasts while it is
 * {@linkplain #renew renewed}, so a dead replica's leases expire. On SQLite, only the threads of
 * this process compete.
 */
public final class Leases implements AutoCloseable {
  public static final Duration RENEWAL = Duration.ofSeconds(1);
  private static final Duration TERM = Duration.ofSeconds(10);

  /** The holder treats a lease as expired this much sooner than the database does. */
  private static final Duration MARGIN = Duration.ofSeconds(2);

  private static final int POLL_MILLIS = 10;
  private static final String NOW = DataSources.POSTGRES_NOW;

  private final Database database;
  private final Map<String, Lease> held = new ConcurrentHashMap<>();

  /** The exclusive right to run one job. */
  public final class Lease implements AutoCloseable {
    private final String name;
    private final String holder = RandomText.token();
    private volatile long endsAt = termFromNow();
    private volatile boolean granted;

    private Lease(String name) {
      this.name = name;
    }

    public boolean isHeld() {
      return held.get(name) == this
          && !database.isNewer()
          && (!database.isShared() || System.nanoTime() - endsAt < 0);
    }

    /**
     * Throws if the lease is lost. Call it before each step that must not overlap with another
     * holder's.
     */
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
        // The lease expires by itself.
      } finally {
        held.remove(name, this);
      }
    }
  }

  public Leases(Database database) {
    this.database = database;
  }

  /** Takes the lease, or returns empty if someone holds it. Blocks. */
  public Optional<Lease> tryTake(String name) {
    database.requireNotNewer();
    Lease lease = new Lease(name);
    if (held.putIfAbsent(name, lease) != null) {
      return Optional.empty();
    }
    if (!database.isShared()) {
      return Optional.of(lease);
    }
    try {
      // ON CONFLICT alone would lock the holder's row, so a waiter could delay its renewal.
      lease.granted =
          database.execute(
                  "INSERT INTO leases (name, holder, expires_at) SELECT ?, ?, "
                      + NOW
                      + " + ? WHERE NOT EXISTS (SELECT 1 FROM leases WHERE name = ? AND expires_at"
                      + " >= "
                      + NOW
                      + ") ON CONFLICT (name) DO UPDATE SET holder = excluded.holder,"
                      + " expires_at = excluded.expires_at WHERE leases.expires_at < "
                      + NOW,
                  name,
                  lease.holder,
                  TERM.toMillis(),
                  name)
              == 1;
      return lease.granted ? Optional.of(lease) : Optional.empty();
    } finally {
      if (!lease.granted) {
        held.remove(name, lease);
      }
    }
  }

  /** Waits for the lease, longer than a dead replica can keep it. */
  public Lease take(String name) {
    long deadline = System.nanoTime() + TERM.multipliedBy(3).toNanos();
    while (System.nanoTime() - deadline < 0 && !Thread.currentThread().isInterrupted()) {
      Optional<Lease> lease = tryTake(name);
      if (lease.isPresent()) {
        return lease.get();
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
    }
    throw Problem.unavailable("timed out waiting for the lock on " + name + ": try again");
  }

  /** Extends all held leases in one statement. A lease that has expired stays lost. Blocks. */
  public void renew() {
    long endsAt = termFromNow();
    List<Lease> leases =
        held.values().stream().filter(lease -> lease.granted && lease.isHeld()).toList();
    if (leases.isEmpty()) {
      return;
    }
    Set<String> renewed =
        Set.copyOf(
            database.<List<String>>write(
                handle ->
                    handle
                        .createQuery(
                            "UPDATE leases SET expires_at = "
                                + NOW
                                + " + ? WHERE (name, holder) IN (SELECT * FROM unnest(?, ?))"
                                + " RETURNING holder")
                        .bind(0, TERM.toMillis())
                        .bindArray(1, String.class, leases.stream().map(each -> each.name).toList())
                        .bindArray(
                            2, String.class, leases.stream().map(each -> each.holder).toList())
                        .mapTo(String.class)
                        .list()));
    // A row can disappear early, after a failover or a jump of the database's clock.
    leases.forEach(
        lease -> lease.endsAt = renewed.contains(lease.holder) ? endsAt : System.nanoTime());
  }

  /**
   * Removes the rows that their holders left behind. It waits for no lock, so it cannot deadlock.
   */
  public void tidy() {
    if (database.isShared()) {
      database.execute(
          "DELETE FROM leases WHERE name IN (SELECT name FROM leases WHERE expires_at < "
              + NOW
              + " FOR UPDATE SKIP LOCKED)");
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
