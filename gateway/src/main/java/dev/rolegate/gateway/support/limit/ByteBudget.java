package dev.rolegate.gateway.support.limit;

import java.util.concurrent.atomic.AtomicLong;

/** A thread-safe memory budget that requests draw from and return to. */
public final class ByteBudget {
  private final AtomicLong left;
  private final long free;

  /**
   * Creates a budget.
   *
   * @param free what each share may hold without counting, so that large bodies cannot crowd out
   *     small ones
   */
  public ByteBudget(long total, long free) {
    this.left = new AtomicLong(total);
    this.free = free;
  }

  public Share share() {
    return new Share();
  }

  /** One request's share of the budget. It is not thread-safe. */
  public final class Share {
    private long held;

    private Share() {}

    /** Reserves more bytes. Returns false if the budget is used up. */
    public boolean grow(long bytes) {
      long charge = charged(held + bytes) - charged(held);
      if (charge > 0 && left.addAndGet(-charge) < 0) {
        left.addAndGet(charge);
        return false;
      }
      held += bytes;
      return true;
    }

    public void release() {
      if (held > free) {
        left.addAndGet(charged(held));
      }
      held = 0;
    }

    private long charged(long bytes) {
      return Math.max(0, bytes - free);
    }
  }
}
