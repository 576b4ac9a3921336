package dev.rolegate.gateway.support.limit;

import java.util.concurrent.atomic.AtomicLong;

/** A number of bytes that requests on any thread draw from and give back. */
public final class ByteBudget {
  private final AtomicLong left;
  private final long free;

  /**
   * Makes a budget.
   *
   * @param free what each share may hold outside it, so that large bodies cannot crowd out small
   *     ones
   */
  public ByteBudget(long total, long free) {
    this.left = new AtomicLong(total);
    this.free = free;
  }

  public Share share() {
    return new Share();
  }

  /** One request's draw, for one thread. */
  public final class Share {
    private long held;

    private Share() {}

    /** Takes that many more bytes, if there are any. */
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
