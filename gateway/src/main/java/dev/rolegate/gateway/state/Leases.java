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
      return held.get(name) == this
          && !database.isNewer()
          && (!database.isShared() || System.nanoTime() - endsAt < 0);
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
    database.requireNotNewer();
    Lease lease = new Lease(name);
    if (held.putIfAbsent(name, lease) != null) {
      return Optional.empty();
    }
    if (!database.isShared()) {
      return Optional.of(lease);
    }
    try {
      // ON CONFLICT alone would lock the holder's row, and so let a waiter hold up its renewal.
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

  /**
   * Extends each lease that is still held, in one statement however many they are. One that has
   * lapsed stays lost. Blocks.
   */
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
    // A row can be gone before its time, after a failover or a jump of the database's clock.
    leases.forEach(
        lease -> lease.endsAt = renewed.contains(lease.holder) ? endsAt : System.nanoTime());
  }

  /** Removes the rows that their holders could not. It waits for no lock, so deadlocks nobody. */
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
